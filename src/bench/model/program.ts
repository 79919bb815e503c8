import { format } from 'node:util';
import { messageOf, UserError } from '../../support/errors.js';
import { showPath } from '../../support/text-file.js';
import { formatDuration } from '../../time/duration.js';
import type { Random } from '../../time/random.js';
import type { Host, Program, Running } from '../host.js';
import { bundleModule, type Surroundings, type UserModule } from '../modules.js';
import { named } from '../session.js';
import type { DeviceContext } from './define.js';
import { ModelClock } from './model-clock.js';
import { ModelPort } from './port.js';
import { createTimers, promisedTimers, type Timers } from './timers.js';

const LONGEST_LOG = 65_536;
const TIMER_GLOBALS = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
  'Date',
  'performance',
] as const;

/** Loads a model file. Each start runs it from the top, so that even its module's variables are fresh. */
export async function loadModel(path: string, options: Record<string, unknown> = {}): Promise<Program> {
  const module = await bundleModule(path, [...TIMER_GLOBALS, 'Math.random', 'process.exit']);
  return {
    start(host) {
      let running = startModel(path, module, options, host);
      // No time has passed, but the model has read its clock, and would take the jump for time that it had missed.
      host.clock.onUptime = () => {
        void running.stop();
        host.storage.clear();
        host.session.inside.forget(host.name);
        running = startModel(path, module, options, host, true);
      };
      return { stop: () => running.stop() };
    },
  };
}

/** `again` if it has only just started, so that what it sends while setting up is on its way already. */
function startModel(
  path: string,
  module: UserModule,
  options: Record<string, unknown>,
  host: Host,
  again = false,
): Running {
  const { session, name, storage } = host;
  const crash = (error: unknown): void => {
    const place = module.locate(error);
    session.crash(
      name,
      `The model ${name} failed at ${formatDuration(session.clock.now)}${place ? `, in ${place}` : ''}: ${messageOf(error)}`,
    );
  };
  const blame = (error: unknown): boolean => {
    if (module.locate(error) === undefined) return false;
    crash(error);
    return true;
  };
  const clock: ModelClock = new ModelClock(host.clock, crash);
  const ports = new Map([...host.ports].map(([key, end]) => [key, new ModelPort(clock, end, !session.realTime)]));
  for (const port of ports.values()) port.muted = again;
  let timers: Timers | undefined;
  let random: Random | undefined;

  const context: DeviceContext = {
    name,
    clock,
    port: ports.get(name)!,
    ports: new Proxy(Object.fromEntries(ports), {
      get: (_, key) => (typeof key === 'string' ? named('port', key, ports) : undefined),
    }),
    options: structuredClone(options),
    storage,
    get random() {
      return (random ??= session.random.stream(`model/${name}/${host.starts}`));
    },
    get timers() {
      return (timers ??= createTimers(clock));
    },
    expose: (parts) => session.inside.expose(name, parts),
    log: (...values) =>
      session.record({
        t: session.clock.now,
        type: 'output',
        device: name,
        text: format(...values).slice(0, LONGEST_LOG),
      }),
  };

  host.blame = blame;
  clock.run(() => {
    const setUp = module.start(surroundings(context)).default;
    if (typeof setUp !== 'function') {
      throw UserError.at(showPath(path), undefined, 'a model needs `export default defineDevice(...)`');
    }
    return setUp(context) as unknown;
  });
  for (const port of ports.values()) port.listen();
  return { stop: () => void (clock.stopped = true) };
}

/** Made only when asked for, since most models use none of it. */
function surroundings(context: DeviceContext): Surroundings {
  return {
    global(name) {
      if (name === 'Math.random') return () => context.random.next();
      if (name !== 'process.exit') return context.timers[name as keyof Timers];
      return (status = 0) => {
        throw new Error(`It called process.exit(${status}).`);
      };
    },
    module(name) {
      if (name === 'timers') return { ...context.timers, promises: promisedTimers(context.timers) };
      if (name === 'timers/promises') return promisedTimers(context.timers);
      return name === 'perf_hooks' ? { performance: context.timers.performance } : undefined;
    },
  };
}
