import type { StateMachine } from '../../machines/index.js';
import type { Dts } from '../../streams/counters.js';
import { ERROR_CODES, type ErrorReport } from '../../streams/events.js';
import type { Application } from '../../streams/index.js';
import type { Stream } from '../../streams/stream.js';
import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { failure } from '../expect/seek.js';
import { ErrorLog } from './error-log.js';
import type { Place, View } from './inside.js';
import { look } from './journal.js';
import { MachineView, type Visit } from './machine-view.js';

export function exposeStream(part: object, place: Place): boolean {
  if (!('sequenceCounter' in part && 'machine' in part)) return false;
  const stream = part as Stream;
  const codes = ERROR_CODES.filter((code) => code.startsWith('destinations' in stream ? 'OutStream' : 'InStream'));
  place.session.inside.keep('stream', place, () => new StreamView(place, 'stream', codes)).attachStream(stream);
  return true;
}

export function exposeApplication(part: object, place: Place): boolean {
  if (!('outStreams' in part && 'typeCounters' in part)) return false;
  const application = part as Application;
  const streams = [...application.outStreams, ...application.inStreams];
  for (const stream of streams) exposeStream(stream, { ...place, name: stream.name });
  const view = place.session.inside.keep('application', place, () => new ApplicationView(place));
  view.attach(application, new Set(streams.map(({ name }) => name)));
  return true;
}

/** Tells `error` of each report from now on and, if the part `isNew` to its view, of those made before it was exposed. */
function follow(application: Application, isNew: boolean, error: (report: ErrorReport) => void): () => void {
  if (isNew) application.firstReports.forEach(error);
  return application.observe({ error });
}

export class StreamView extends MachineView<StateMachine> {
  private stream!: Stream;

  attachStream(stream: Stream): void {
    const isNew = stream !== this.stream;
    this.stream = stream;
    this.attach(stream.machine);
    const leave = follow(stream.application, isNew, ({ component, code, details }) => {
      if (component === stream.name) this.reported(this.place.name, code, details);
    });
    this.detachers.push(leave);
  }

  /** A stream passes through its state again with every packet, which is no news. */
  protected override get countsReentry(): boolean {
    return false;
  }

  protected override isNotable(visit: Visit): boolean {
    return visit.state !== 'WAITING' && visit.state !== 'PCKT_AVAIL' && super.isNotable(visit);
  }

  async expectPending(count: number): Promise<void> {
    await this.expect(plural(count, 'pending packet'), count, () => this.stream.pending);
  }

  async expectSequenceCounter(value: number, group: number): Promise<void> {
    await this.expect(`sequence counter ${value} in group ${group}`, value, () => this.stream.sequenceCounter(group));
  }

  async expectTypeCounter(value: number, dts: Dts): Promise<void> {
    const { typeCounters } = this.stream.application;
    const triplet = `destination ${dts.dest}, type ${dts.type}, sub-type ${dts.subType}`;
    if (!('destinations' in this.stream))
      throw new UserError(`Only an OutStream has type counters, and ${this.subject} is none.`);
    if (!typeCounters.has(dts)) throw new UserError(`There is no type counter for ${triplet}: the DTS set lacks it.`);
    await this.expect(`type counter ${value} for ${triplet}`, value, () => typeCounters.get(dts));
  }

  private async expect(what: string, expected: number, read: () => number): Promise<void> {
    await look(this.place.session);
    const actual = read();
    if (actual !== expected)
      throw failure(`Expected ${this.subject} to have ${what}.`, `It has ${actual}, and is ${this.stream.state}.`);
  }
}

export class ApplicationView implements View {
  readonly errors: ErrorLog;
  detach = (): void => {};
  private application: Application | undefined;

  constructor(private readonly place: Place) {
    this.errors = new ErrorLog(place.session, `the application "${place.name}"`, ERROR_CODES);
  }

  /** The streams that are `exposed` write their own errors to the trace. */
  attach(application: Application, exposed: ReadonlySet<string>): void {
    const { session, device } = this.place;
    this.detach = follow(application, application !== this.application, ({ component: by, code, details }) => {
      const t = session.clock.now;
      if (!exposed.has(by)) session.record({ t, type: 'streamError', device, stream: by, error: code, details });
      this.errors.add({ by, code, details });
    });
    this.application = application;
  }

  openWindow(): void {
    this.errors.openWindow();
  }
}
