// 'hilbench/serialport'. docs/serve.md describes it.
import type { UartEnd } from '../../links/virtual-uart.js';
import { UserError } from '../../support/errors.js';
import { checked, type Clock } from '../../time/clock.js';
import { formatDuration, minutes, type Micros } from '../../time/duration.js';
import { Bench } from '../bench.js';
import { startModels, stopSession } from '../lab/free-running.js';
import { settingsFrom } from '../settings.js';
import { SimulatedPort, type OpenOptions } from './binding.js';

const UNKNOWN = {
  serialNumber: undefined,
  pnpId: undefined,
  locationId: undefined,
  productId: undefined,
  vendorId: undefined,
};

export interface Simulation {
  /** For serialport's `binding` option. A port's `path` is the name of a device in the bench file. */
  readonly binding: {
    list(): Promise<({ path: string; manufacturer: string } & typeof UNKNOWN)[]>;
    open(options: OpenOptions): Promise<SimulatedPort>;
  };
  /** For your own timers. It moves only in `advance` and `until`. */
  readonly clock: Clock;
  /** Rejects if a model fails. */
  advance(duration: Micros): Promise<void>;
  /** Lets time run until `work` settles, and gives its result. Rejects after `within`, by default a minute. */
  until<T>(work: Promise<T>, within?: Micros): Promise<T>;
  /** Stops the models. A port that is still open sees an unplug. */
  close(): Promise<void>;
}

/** Starts devices of a bench file on a simulated clock: those named, or else all. */
export async function simulate(
  options: { bench?: string; devices?: string[]; seed?: number } = {},
): Promise<Simulation> {
  const { bench: file = 'bench.yaml', devices = [], seed = 1 } = options;
  const bench = Bench.for(settingsFrom({ bench: file }));
  const session = await startModels(bench, bench.devicesFor(devices.map((name) => `@device:${name}`)), {
    realTime: false,
    seed,
  });
  const { clock, timeline } = session;
  const ports = new Map<string, SimulatedPort>();
  // What a device says while its port is closed is lost, as on a real one.
  for (const { link } of session.devices.values()) link.listen({ data() {} });

  return {
    clock,
    binding: {
      list: async () => [...session.devices.keys()].map((path) => ({ path, manufacturer: 'hilbench', ...UNKNOWN })),
      async open(settings) {
        session.checkHealth();
        const { name, link, line } = session.device(settings.path);
        if (ports.get(name)?.isOpen) throw new UserError(`Cannot lock port: ${name} is already open.`);
        const port = new SimulatedPort(link as UartEnd, clock, line !== undefined, settings);
        ports.set(name, port);
        return port;
      },
    },
    advance: async (duration) => timeline.until(clock.now + checked('duration', duration, 0)),
    async until(work, within = minutes(1)) {
      const deadline = clock.now + checked('duration', within, 0);
      const listen = (found: (done: true) => void): (() => void) => {
        void Promise.allSettled([work]).then(() => found(true));
        return () => {};
      };
      if (await timeline.race(() => deadline, listen)) return work;
      throw new UserError(`What was awaited did not end within ${formatDuration(within)} of simulated time.`);
    },
    async close() {
      const closed = new UserError('The simulation has been closed.');
      for (const port of ports.values()) port.fail(closed);
      timeline.fail(closed);
      await stopSession(session);
    },
  };
}
