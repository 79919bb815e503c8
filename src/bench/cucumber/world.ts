import type { Fields, Value } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import { checked, type Clock } from '../../time/clock.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import type { Random } from '../../time/random.js';
import { deviceHandle, tracked, type DeviceHandle, type Received } from './device-handle.js';
import { World } from './library.js';
import { scenarioOf } from './running.js';

/** `this` in a user's own steps. Its `send`, `expect` and `tryExpect` are those of the default device. */
export class BenchWorld extends World {
  /** Simulated time moves during `sleep`, which unlike `wait` leaves the mark and the window as they are. */
  get clock(): Clock {
    const scenario = scenarioOf(this);
    const session = scenario.session!;
    const { clock, timeline } = session;
    return {
      get now() {
        return clock.now;
      },
      at: (due, callback) => clock.at(due, callback),
      after: (delay, callback) => clock.after(delay, callback),
      every: (period, callback, options) => clock.every(period, callback, options),
      sleep: (duration) =>
        tracked(scenario, async () => timeline.until((await session.act()) + checked('duration', duration, 0))),
    };
  }

  /** Seeded by `--seed`. */
  get random(): Random {
    return (this.#random ??= scenarioOf(this).session!.random.stream('steps'));
  }
  #random: Random | undefined;

  device(name?: string): DeviceHandle {
    const scenario = scenarioOf(this);
    return deviceHandle(scenario, scenario.session!.device(name));
  }

  send(packet: string, fields?: Fields): Promise<Fields> {
    return this.device().send(packet, fields);
  }

  expect(...args: Parameters<DeviceHandle['expect']>): Promise<Received> {
    return this.device().expect(...args);
  }

  tryExpect(...args: Parameters<DeviceHandle['expect']>): Promise<Received | undefined> {
    return this.device().tryExpect(...args);
  }

  /** As the step `I wait`. */
  wait(duration: Micros): Promise<void> {
    const scenario = scenarioOf(this);
    return tracked(scenario, async () => scenario.session!.wait(checked('duration', duration, 0)));
  }

  /** Lets time run until `work`, which depends on it, is done. Fails if that takes longer than `within`. */
  advanceUntil<T>(work: Promise<T>, within: Micros): Promise<T> {
    const scenario = scenarioOf(this);
    const session = scenario.session!;
    const over = work.then(
      () => true,
      () => true,
    );
    return tracked(scenario, async () => {
      const deadline = (await session.act()) + checked('duration', within, 0);
      const listen = (found: (done: boolean) => void): (() => void) => {
        void over.then(found);
        return () => {};
      };
      if (await session.timeline.race(() => deadline, listen)) return work;
      throw new UserError(`What this step awaited did not end within ${formatDuration(within)}.`);
    });
  }

  /** Later steps can write it as `$name`. */
  remember(name: string, value: Value): void {
    scenarioOf(this).session!.remember(name, value);
  }

  recall(name: string): Value {
    return scenarioOf(this).session!.recall(name);
  }
}
