import { isDeepStrictEqual } from 'node:util';
import type { Field, Packet, Value } from '../../protocol/protocol.js';
import { UserError } from '../../support/errors.js';
import type { Timer } from '../../time/clock.js';
import { formatDuration, type Micros } from '../../time/duration.js';
import { showPacket } from '../describe.js';
import { explainLink, showTolerance } from '../expect/explain.js';
import type { Pattern } from '../expect/pattern.js';
import { failure, RUN_ON } from '../expect/seek.js';
import type { Session } from '../session.js';
import type { Arrival } from '../traffic/inbox.js';
import type { Receiver } from '../traffic/receiver.js';

const MOST_UNANSWERED = 100_000;

export interface AnswerRule {
  request: Pattern;
  answer: Pattern;
  /** Where answers come in. */
  receiver: Receiver;
  /** Fields that an answer must echo. */
  same: string[];
  within: Micros;
}

interface Request {
  packet: Packet;
  /** Of its last byte. */
  time: Micros;
  /** An answer cannot be earlier than this. */
  earliest: Micros;
  key: (Value | undefined)[];
}

/** Holds that each request gets an answer of its own in time, to the scenario's end and a little beyond. */
export class Answers {
  private readonly session: Session;
  private readonly requestFields: Field[];
  private readonly answerFields: Field[];
  /** Oldest first. */
  private readonly open: Request[] = [];
  private timer: Timer | undefined;
  private slowest: { request: Request; time: Micros } | undefined;
  /** The last answer that fitted no request. */
  private stray: Arrival | undefined;
  private requests = 0;
  private onAnswered: (() => void) | undefined;

  constructor(private readonly rule: AnswerRule) {
    const { session, protocol } = rule.receiver.channel;
    this.session = session;
    [this.requestFields, this.answerFields] = [rule.request, rule.answer].map(({ name }) =>
      rule.same.map((field) => protocol.field(name, field)),
    );
    rule.receiver.packetTaps.add((arrival) => this.answered(arrival));
    session.finalChecks.push(() => this.finish());
  }

  /** Call for each packet that goes the way that requests do. */
  requested(packet: Packet, time: Micros, earliest: Micros): void {
    if (!this.rule.request.matches(packet)) return;
    this.requests++;
    const key = this.requestFields.map((field) => field.read(packet.fields, packet.content));
    if (this.open.push({ packet, time, earliest, key }) > MOST_UNANSWERED)
      this.session.timeline.fail(new UserError(`${MOST_UNANSWERED} requests await an answer, which is the limit.`));
    if (this.open.length === 1) this.watch();
  }

  private answered(arrival: Arrival): void {
    const { packet, time } = arrival;
    if (!this.rule.answer.matches(packet)) return;
    const key = this.answerFields.map((field) => field.read(packet.fields, packet.content));
    const index = this.open.findIndex(
      (open) => open.earliest <= time && open.key.every((value, at) => same(value, key[at])),
    );
    if (index < 0) return void (this.stray = arrival);
    const request = this.open[index];
    if (time > this.deadline(request)) return this.fail(request, arrival);
    this.open.splice(index, 1);
    const { slowest } = this;
    if (!slowest || time - request.time > slowest.time - slowest.request.time) this.slowest = { request, time };
    if (index === 0) this.watch();
    this.onAnswered?.();
  }

  private deadline(request: Request): Micros {
    return request.time + this.rule.within + this.session.tolerance;
  }

  /** As a step does, it runs on for a while to tell a late answer from none. */
  private watch(): void {
    const [oldest] = this.open;
    this.timer?.cancel();
    if (oldest) this.timer = this.session.clock.at(this.deadline(oldest) + RUN_ON, () => this.fail(oldest));
  }

  /** The last requests get their time too. Those that background sends make meanwhile are not waited for. */
  private async finish(): Promise<void> {
    const { session, open, rule } = this;
    if (this.requests === 0)
      throw failure(`No ${rule.request.text} was sent after the rule was given, so no answer to one was checked.`);
    const waiting = new Set(open);
    const last = open.at(-1);
    if (last) {
      await session.timeline.race<true>(
        () => this.deadline(last) + RUN_ON,
        (found) => {
          this.onAnswered = () => waiting.has(open[0]) || found(true);
          return () => (this.onAnswered = undefined);
        },
      );
      if (waiting.has(open[0])) this.fail(open[0]);
      session.checkHealth();
    }
    this.record(this.slowest!.request, this.slowest!.time, true);
  }

  private fail(request: Request, late?: Arrival): void {
    const { session, rule, stray } = this;
    if (session.timeline.failure) return;
    const { receiver, within } = rule;
    const deadline = this.deadline(request);
    const echoed = rule.same.length > 0 ? ` with the same ${rule.same.join(' and ')}` : '';
    const wrong = stray && stray.time >= request.earliest ? stray : undefined;
    this.record(request, late?.time, false);
    session.recent.freeze(late?.time ?? deadline);
    session.timeline.fail(
      failure(
        `Expected every ${rule.request.text} to be answered by ${rule.answer.text}${echoed} from ${receiver.label} ` +
          `within ${formatDuration(within)}${showTolerance(session)}.`,
        `${showPacket(request.packet)} ended at ${formatDuration(request.time)}.`,
        late
          ? `The next answer came after ${formatDuration(late.time - request.time)}, ` +
              `${formatDuration(late.time - request.time - within)} late: ${showPacket(late.packet)}.`
          : ['No answer to it came.', ...explainLink(receiver, deadline)],
        wrong ? `${showPacket(wrong.packet)} came at ${formatDuration(wrong.time)}, but fits no request.` : [],
      ),
    );
  }

  private record({ time: origin }: Request, actual: Micros | undefined, passed: boolean): void {
    const { answer, request, receiver, within } = this.rule;
    const latest = origin + within;
    const what = `${answer.text} in answer to ${request.text}`;
    const tolerated = (passed && actual! > latest) || undefined;
    this.session.recordCheck({ device: receiver.channel.name, what, origin, latest, actual, passed, tolerated });
  }
}

/** A field may be wider in the answer than in the request, and so be a bigint in only one. */
function same(a: Value | undefined, b: Value | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  return typeof a === 'object' ? isDeepStrictEqual(a, b) : String(a) === String(b);
}
