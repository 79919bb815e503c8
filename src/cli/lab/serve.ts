import { Bench } from '../../bench/bench.js';
import { joinedTo, startModels, stopSession } from '../../bench/lab/free-running.js';
import { settingsFrom } from '../../bench/settings.js';
import type { Link } from '../../links/link.js';
import { offerPty, offerTcp } from '../../links/offer.js';
import { messageOf } from '../../support/errors.js';
import type { Micros } from '../../time/duration.js';
import { untilStopped } from './until-stopped.js';

export interface ServeOptions {
  device: string;
  bench: string;
  pty?: string;
  tcp?: number;
  host?: string;
  seed: number;
  for?: Micros;
}

/** Gives the exit status. */
export async function serve(options: ServeOptions): Promise<number> {
  const bench = Bench.for(settingsFrom({ bench: options.bench }));
  const name = bench.deviceName(options.device);
  // Only the Python relay can tell that nobody has the terminal open, and so not hoard output for the next program.
  const { url, link: offered } = await (options.pty === undefined
    ? offerTcp(options.tcp, options.host)
    : offerPty(options.pty, ['python3', 'socat']));
  try {
    const session = await startModels(bench, joinedTo(bench, name), { realTime: true, seed: options.seed });
    const { link } = session.device(name);
    session.onRecord = (record) =>
      record.type === 'output' && console.log(`${record.device}: ${record.text.trimEnd()}`);
    link.listen({ data: passTo(offered) });
    offered.listen({
      data: passTo(link),
      up: () => console.log('A client has connected.'),
      down: (reason) =>
        options.pty === undefined
          ? console.log(`The client has gone: ${reason}.`)
          : session.timeline.fail(new Error(`Stopped: ${reason}.`)),
    });
    const stopped = untilStopped(session, options.for);
    console.log(`Serving ${name} on ${url}. Stop with Ctrl-C.`);
    const failure = await stopped;
    await stopSession(session);
    if (failure) console.error(failure.message);
    return failure ? 1 : 0;
  } finally {
    await offered.close();
  }
}

/** A client that floods the model, or never reads, loses bytes as it would on a real line. It does not end the service. */
function passTo(link: Link): (bytes: Uint8Array) => void {
  let warned = false;
  return (bytes) => {
    try {
      link.write(bytes);
    } catch (error) {
      if (!warned) console.error(`Bytes are being lost. ${messageOf(error)}`);
      warned = true;
    }
  };
}
