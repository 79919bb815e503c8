import { UserError } from '../../support/errors.js';
import type { Clock } from '../../time/clock.js';
import { formatDuration, seconds, type Micros } from '../../time/duration.js';
import { checkQueue, QUEUE_LIMIT } from '../base-link.js';
import type { Connection, ConnectionEvents } from '../reconnecting-link.js';
import { SocketError, waitFor, Watchers } from '../sockets/wait.js';
import { DO, DONT, escape, IAC, subnegotiation, TelnetParser, WILL, WONT } from './telnet.js';

const [BINARY, SUPPRESS_GO_AHEAD, COM_PORT] = [0, 3, 44];
const WANTED = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];
/** The server answers a command with its number plus this. */
const ANSWER = 100;
const MODEM_STATE = 7;
const ANSWER_TIMEOUT = seconds(3);

/** A Telnet connection with the COM port option of RFC 2217. */
export class ComPort implements Connection {
  /** The last that the server told of its input lines. */
  modemState: number | undefined;
  private events: ConnectionEvents | undefined;
  private readonly early: Uint8Array[] = [];
  private earlyBytes = 0;
  private loss: string | undefined;
  private agreed: boolean | undefined;
  /** What we have said of each option, so that two polite ends do not confirm each other for ever. */
  private readonly said = new Set<string>();
  private readonly answers = new Map<number, number[]>();
  private readonly watchers = new Watchers();

  constructor(
    private readonly name: string,
    private readonly socket: Connection,
    private readonly clock: Clock,
  ) {}

  get queued(): number {
    return this.socket.queued;
  }

  async negotiate(signal: AbortSignal): Promise<void> {
    const parser = new TelnetParser({
      data: (bytes) => this.received(bytes),
      option: (verb, option) => this.answerOption(verb, option),
      subnegotiation: ([option, command, ...value]) => {
        if (option !== COM_PORT) return;
        if (command === ANSWER + MODEM_STATE) this.modemState = value[0];
        else this.answers.set(command - ANSWER, value);
        this.watchers.notify();
      },
    });
    this.socket.start({ data: (bytes) => parser.push(bytes), lost: (reason) => this.lose(reason) });
    for (const option of WANTED) this.say(WILL, option);
    for (const option of [BINARY, SUPPRESS_GO_AHEAD]) this.say(DO, option);
    if (await this.wait(() => this.agreed, signal)) return;
    throw new UserError(
      `${this.name} does not speak RFC 2217. For a raw port, use tcp://. In ser2net, the accepter must be "telnet(rfc2217),tcp,PORT".`,
    );
  }

  /** Sends a command, and gives the server's answer. */
  async ask(action: string, command: number, value: number[], signal?: AbortSignal): Promise<number[]> {
    this.answers.delete(command);
    this.tell(command, value);
    const answer = await this.wait(() => this.answers.get(command), signal);
    if (answer) return answer;
    throw new UserError(
      `Cannot ${action} on ${this.name}: the server did not confirm it within ${formatDuration(ANSWER_TIMEOUT)}. ` +
        'Its port may not be able to, as a pseudo-terminal has no control lines.',
    );
  }

  tell(command: number, value: number[]): void {
    this.socket.write(subnegotiation(COM_PORT, command, ...value));
  }

  start(events: ConnectionEvents): void {
    this.events = events;
    for (const bytes of this.early.splice(0)) events.data(bytes);
    if (this.loss !== undefined) events.lost(this.loss);
  }

  write(bytes: Uint8Array): void {
    const escaped = escape(bytes);
    checkQueue(this.name, this.queued + escaped.length);
    this.socket.write(escaped);
  }

  close(linger: Micros): Promise<void> {
    this.loss ??= 'it was closed';
    this.watchers.notify();
    return this.socket.close(linger);
  }

  private received(bytes: Uint8Array): void {
    if (this.events) this.events.data(bytes);
    else if ((this.earlyBytes += bytes.length) <= QUEUE_LIMIT) this.early.push(bytes);
    else this.lose('too much arrived before the port was set up');
  }

  private lose(reason: string): void {
    this.loss ??= reason;
    this.watchers.notify();
    this.events?.lost(reason);
  }

  private answerOption(verb: number, option: number): void {
    const wanted = WANTED.includes(option);
    if (verb === DO) this.say(wanted ? WILL : WONT, option);
    if (verb === WILL) this.say(wanted ? DO : DONT, option);
    if (option === COM_PORT && (verb === DO || verb === DONT)) this.agreed = verb === DO;
    this.watchers.notify();
  }

  private say(verb: number, option: number): void {
    if (this.said.has(`${verb} ${option}`)) return;
    this.said.add(`${verb} ${option}`);
    this.socket.write(Uint8Array.of(IAC, verb, option));
  }

  /** Gives undefined if the server does not answer in time. */
  private async wait<T>(answer: () => T | undefined, signal?: AbortSignal): Promise<T | undefined> {
    const check = (): T | undefined => {
      if (this.loss === undefined) return answer();
      // A server that turns a client away says why in plain text.
      const said = Buffer.concat(this.early)
        .toString('latin1', 0, 200)
        .replace(/[^ -~]+/g, ' ')
        .trim();
      const hint = said ? `It said: "${said}".` : 'It does that if its port is missing, or has another client.';
      throw new UserError(`The server at ${this.name} hung up: ${this.loss}. ${hint}`);
    };
    const watch = (look: () => void): (() => void) => this.watchers.add(look);
    try {
      return await waitFor({
        clock: this.clock,
        doing: `setting up ${this.name}`,
        timeout: ANSWER_TIMEOUT,
        signal,
        watch,
        check,
      });
    } catch (error) {
      if (error instanceof SocketError && error.reason === 'timeout') return undefined;
      throw error;
    }
  }
}
