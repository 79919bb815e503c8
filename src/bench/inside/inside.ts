import { suggest, UserError } from '../../support/errors.js';
import type { TracedMachine } from '../../trace/format.js';
import type { Session } from '../session.js';
import { exposeMachine } from './machine-view.js';
import { exposeApplication, exposeStream } from './stream-view.js';
import { exposeTasks } from './task-view.js';
import { sameWord } from './words.js';

/** Where a model has exposed something. */
export interface Place {
  readonly session: Session;
  readonly device: string;
  readonly name: string;
}

/**
 * Each says whether a part is of its kind, and if so has `inside.keep` a view of it. They tell by the part's shape, not
 * its class, so that a run loads no library that its models do not use.
 */
const EXPOSERS: ((part: object, place: Place) => boolean)[] = [
  exposeMachine,
  exposeStream,
  exposeApplication,
  exposeTasks,
];

/** What a scenario sees of one part. It lasts through resets, while the part itself is made anew. */
export interface View {
  /** The part is no more: its device is being reset, or another has been exposed under its name. */
  detach(): void;
  /** Forgets what no step has claimed. */
  openWindow(): void;
  traced?(): TracedMachine[];
}

interface Entry extends Place {
  readonly kind: string;
  readonly view: View;
  live: boolean;
}

/** The machines, tasks and streams that models have named for scenarios and reports to look at. */
export class Inside {
  private readonly entries: Entry[] = [];

  constructor(readonly session: Session) {}

  expose(device: string, parts: Record<string, object>): void {
    const usage =
      'expose({ NAME: part, ... }), where each part is a machine, procedure, task, scheduler, stream or application';
    if (Object.getPrototypeOf(parts ?? 0) !== Object.prototype) throw new UserError(`Write ${usage}.`);
    for (const [name, part] of Object.entries(parts)) {
      const place = { session: this.session, device, name };
      if (typeof part === 'object' && part !== null && EXPOSERS.some((expose) => expose(part, place))) continue;
      throw new UserError(`"${name}" cannot be exposed. Write ${usage}.`);
    }
  }

  /** The view for a part that is being exposed: the one that its name had before, detached, or else a new one. */
  keep<T extends View>(kind: string, place: Place, make: () => T): T {
    let entry = this.entries.find((old) => old.kind === kind && old.device === place.device && old.name === place.name);
    if (entry?.live) entry.view.detach();
    if (!entry) this.entries.push((entry = { ...place, kind, view: make(), live: true }));
    entry.live = true;
    return entry.view as T;
  }

  /** The view that a step names. The device is needed only if two have a part of that name. */
  find<T extends View>(kind: string, name: string, device?: string): T {
    const all = this.entries.filter((entry) => entry.live && entry.kind === kind);
    const candidates = all.filter((entry) => device === undefined || entry.device === device);
    const exact = candidates.filter((entry) => entry.name === name);
    const named = exact.length > 0 ? exact : candidates.filter((entry) => sameWord(entry.name, name));
    const chosen = named.find((entry) => entry.device === this.session.defaultDevice?.name);
    const [found, other] = chosen ? [chosen] : named;
    if (!found) throw new UserError(this.explainAbsence(kind, name, device, candidates));
    if (!other) return found.view as T;
    throw new UserError(
      `Both ${found.device} and ${other.device} have a ${kind} "${name}". Write: "${name}" of ${found.device}`,
    );
  }

  /** A model is about to start afresh. */
  forget(device: string): void {
    for (const entry of this.entries) {
      if (!entry.live || entry.device !== device) continue;
      entry.live = false;
      entry.view.detach();
    }
  }

  openWindow(): void {
    for (const { view } of this.entries) view.openWindow();
  }

  /** For the trace's first line. */
  machines(): TracedMachine[] {
    return this.entries.flatMap(({ view }) => view.traced?.() ?? []);
  }

  private explainAbsence(kind: string, name: string, device: string | undefined, candidates: Entry[]): string {
    const devices = [...this.session.devices.values()].filter((one) => device === undefined || one.name === device);
    const closed = devices.filter(({ host }) => !host).map(({ name }) => name);
    const namesake = this.entries.find((entry) => entry.live && entry.name === name);
    if (namesake && closed.length === 0) {
      const wanted = `the ${kind} "${name}"${device === undefined ? '' : ` of ${device}`}`;
      return `No model has exposed ${wanted}. There is the ${namesake.kind} "${name}" of ${namesake.device}.`;
    }
    const names = new Set(candidates.map((entry) => entry.name));
    const help = names.size > 0 ? suggest(name, names) : `A model names it with expose({ "${name}": ... }).`;
    const absent = `No model has exposed a ${kind} "${name}". ${help}`;
    if (closed.length === 0) return absent;
    const unseen = `The inside of ${closed.join(' and ')} cannot be seen on this target: that takes a model. Tag the scenario @sim.`;
    return closed.length === devices.length ? unseen : `${absent} ${unseen}`;
  }
}
