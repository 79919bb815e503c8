// Finds and opens the device that `monitor` was asked to watch.
import { Bench } from '../../bench/bench.js';
import { linkOptions } from '../../bench/lab/board.js';
import { joinedTo, startModels } from '../../bench/lab/free-running.js';
import { linkFolder } from '../../bench/lab/lab.js';
import { loadModule } from '../../bench/modules.js';
import { Session } from '../../bench/session.js';
import { settingsFrom } from '../../bench/settings.js';
import { Device } from '../../bench/traffic/device.js';
import type { LineSettings } from '../../links/line.js';
import { openLink, type LinkOptions } from '../../links/open.js';
import { loadProtocol } from '../../protocol/load.js';
import type { Protocol } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';

export interface Watched {
  device?: string;
  bench: string;
  target: string;
  attach?: Record<string, string>;
  protocol?: string;
  line?: LineSettings;
}

/** Nothing has been read from it yet: call its `listen`. A board is only opened, with no hook, process or reset. */
export async function openWatched(watched: Watched, tracePath: string | undefined): Promise<Device> {
  const { device: written, target, attach = {}, protocol, line } = watched;
  if (written !== undefined && /[/\\:]|^COM\d+$/i.test(written)) {
    const loaded = await loadProtocol(protocol ?? 'lines', { baseDir: process.cwd(), loadModule });
    return openBoard('device', written, { line }, loaded, tracePath);
  }
  if (protocol !== undefined || line !== undefined)
    throw new UserError("--protocol and --line go with a link's URL. A device has its own in the bench file.");
  const bench = Bench.for(settingsFrom({ bench: watched.bench, target, attach }));
  const names = bench.boardSpecs.size > 0 ? [...bench.boardSpecs.keys()] : Object.keys(bench.file.devices);
  if (written === undefined && names.length > 1) throw new UserError(`Say which device: ${names.join(', ')}.`);
  const name = bench.deviceName(written ?? names[0]);
  const spec = bench.boardSpecs.get(name);
  if (spec) {
    const options = {
      ...linkOptions(spec, bench.lineOf(name)),
      folder: linkFolder(bench.target, name, spec, bench.file.folder),
    };
    return openBoard(name, spec.link, options, (await bench.protocolsOf(name)).get('default')!, tracePath);
  }
  const models = joinedTo(bench, name).filter((other) => !bench.boardSpecs.has(other));
  return (await startModels(bench, models, { realTime: true, seed: 1, tracePath })).device(name);
}

async function openBoard(
  name: string,
  url: string,
  options: LinkOptions,
  protocol: Protocol,
  tracePath?: string,
): Promise<Device> {
  const { line } = options;
  const link = await openLink(url, options);
  try {
    const session = new Session({ realTime: true, folder: process.cwd(), seed: 1, tolerance: 0, tracePath });
    session.cleanUps.push(() => link.close());
    session.openWindow(Infinity);
    return new Device(session, {
      name,
      protocol,
      line,
      attachment: { link, reset() {} },
      loadProtocol: async () => protocol,
    });
  } catch (error) {
    await link.close();
    throw error;
  }
}
