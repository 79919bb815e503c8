import { UserError } from '../../support/errors.js';
import type { RtContainer, Scheduler, Task } from '../../tasking/index.js';
import type { Micros } from '../../time/duration.js';
import type { DeviceClock } from '../faults/device-clock.js';
import type { Place, View } from './inside.js';

/** Far more than one step can list, so the first that is dropped would have failed that step anyway. */
const MOST_STARTS_KEPT = 10_000;

/** In the bench's time. A run that has not ended may not have started either. */
export interface Response {
  activated: Micros;
  start?: Micros;
  /** When it ended, or else the time up to which it had not. */
  until: Micros;
  ended: boolean;
}

/** Takes a scheduler, whose tasks then go by their own names, or one task, or an RT container. */
export function exposeTasks(part: object, place: Place): boolean {
  const { inside } = place.session;
  const viewAt = (where: Place): TaskView => inside.keep('task', where, () => new TaskView(where));
  if ('eachTask' in part) {
    const view = inside.keep('scheduler', place, () => ({ detach: () => {}, openWindow: () => {} }));
    view.detach = (part as Scheduler).eachTask((task) =>
      viewAt({ ...place, name: task.name }).attach(task, place.name),
    );
    return true;
  }
  const task = 'notify' in part && 'task' in part ? (part as RtContainer).task : part;
  if (!('owedSince' in task)) return false;
  viewAt(place).attach(task as Task);
  return true;
}

/** Follows a task and writes its runs to the trace, in memory that does not grow with the scenario's length. */
export class TaskView implements View {
  /** As in `the task "control"`. */
  readonly subject: string;
  /** The starts that no step has claimed, oldest first. */
  readonly unclaimed: Micros[] = [];
  started = 0;
  ended = 0;
  lastStart: Micros | undefined;
  onStart: (() => void) | undefined;
  private slowestPast: Response | undefined;
  private current: Pick<Required<Response>, 'activated' | 'start'> | undefined;
  /** What the task's own times are read from. It may have an uptime and a drift. */
  private readonly clock: DeviceClock;
  private task!: Task;
  private scheduler: string | undefined;
  private leave = (): void => {};

  constructor(readonly place: Place) {
    this.subject = `the task "${place.name}"`;
    this.clock = place.session.devices.get(place.device)!.host!.clock;
  }

  /** The run that has taken longest from its activation, the one that is owed now included. */
  get slowest(): Response | undefined {
    const owed = this.task.owedSince;
    if (owed === undefined) return this.slowestPast;
    const times = this.task.phase === 'running' ? this.timesOfRun() : { activated: this.clock.benchTimeOf(owed) };
    return slower(this.slowestPast, { ...times, until: this.place.session.clock.now, ended: false });
  }

  attach(task: Task, scheduler = this.scheduler): void {
    const { session, device, name } = this.place;
    if (scheduler !== (this.scheduler ??= scheduler) && task !== this.task) {
      throw new UserError(
        `The schedulers "${this.scheduler}" and "${scheduler}" both have a task "${name}". Rename one.`,
      );
    }
    this.task = task;
    this.current = undefined;
    this.leave = task.watch({
      began: () => {
        this.current = undefined;
        const { start } = this.timesOfRun();
        this.started++;
        this.lastStart = start;
        if (this.unclaimed.length < MOST_STARTS_KEPT) this.unclaimed.push(start);
        this.onStart?.();
      },
      ended: (run) => {
        const { activated, start } = this.timesOfRun();
        const end = this.clock.benchTimeOf(run.end);
        this.ended++;
        this.slowestPast = slower(this.slowestPast, { activated, start, until: end, ended: true });
        session.trace.write({ t: end, type: 'task', device, task: name, activated, start });
      },
    });
  }

  /** A run that a reset cuts short has still taken as long as it had by then. */
  detach(): void {
    this.slowestPast = this.slowest;
    this.leave();
  }

  /** The steps on tasks look back over the whole scenario. */
  openWindow(): void {}

  /** Converted once, since the drift may change during the run. */
  private timesOfRun(): NonNullable<TaskView['current']> {
    const { clock, task } = this;
    return (this.current ??= { activated: clock.benchTimeOf(task.activated), start: clock.benchTimeOf(task.started) });
  }
}

const slower = (a: Response | undefined, b: Response): Response =>
  a && a.until - a.activated >= b.until - b.activated ? a : b;
