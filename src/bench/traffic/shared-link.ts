import type { Link, LinkListener } from '../../links/link.js';
import type { Deframer, Protocol } from '../../protocol/protocol.js';

/** The rest of a frame does not pause for longer. */
const LONGEST_PAUSE_MS = 100;

/**
 * Hands a real link, which stays open, from one scenario to the next. What comes between two scenarios is dropped,
 * and so is the rest of a frame that began earlier, which would otherwise count as a bad frame.
 */
export class SharedLink {
  private listener: LinkListener | undefined;
  private listening = false;
  /** Follows the stream across scenarios, to know whether a frame has begun. */
  private readonly follower: Deframer;
  private verdict: 'frame' | 'damage' | undefined;
  /** Set while the first bytes of a scenario may be such a rest. */
  private doubt: { held: number[]; fresh: Deframer; timer?: NodeJS.Timeout } | undefined;

  constructor(
    private readonly link: Link,
    private readonly protocol: Protocol,
  ) {
    this.follower = protocol.deframer('fromDevice', {
      frame: () => (this.verdict = 'frame'),
      reject: () => (this.verdict = 'damage'),
    });
  }

  /** The link for one scenario. Closing it leaves the real one open. */
  borrow(): Link {
    const { link } = this;
    return {
      name: link.name,
      datagrams: link.datagrams,
      outputs: link.outputs,
      get up() {
        return link.up;
      },
      listen: (listener) => this.listen(listener),
      write: (bytes) => {
        // An unfinished line that waits for input is a prompt.
        if (this.protocol.text.framed && this.doubt?.held.length === 0) this.settle();
        link.write(bytes);
      },
      close: async () => {
        this.listener = undefined;
        this.settle();
      },
      setLine: link.setLine?.bind(link),
      setSignals: link.setSignals?.bind(link),
      getSignals: link.getSignals?.bind(link),
      setBreak: link.setBreak?.bind(link),
    };
  }

  private listen(listener: LinkListener): void {
    this.listener = listener;
    this.endBySilence();
    if (this.follower.pending.length > 0 && !this.link.datagrams) {
      // A whole frame in the new bytes alone shows that the old one was abandoned. Any rest of a line is a line.
      const sink = {
        frame: () => (this.verdict ??= this.protocol.text.framed ? undefined : 'damage'),
        reject: () => {},
      };
      this.doubt = { held: [], fresh: this.protocol.deframer('fromDevice', sink) };
    }
    if (this.listening) return;
    this.listening = true;
    this.link.listen({
      data: (bytes) => this.receive(bytes),
      down: (reason) => {
        this.settle();
        this.follower.end(0);
        this.listener?.down?.(reason);
      },
      up: () => this.listener?.up?.(),
    });
  }

  private receive(bytes: Uint8Array): void {
    let index = 0;
    for (; this.doubt && index < bytes.length; index++) {
      const byte = bytes.subarray(index, index + 1);
      this.verdict = undefined;
      this.doubt.held.push(byte[0]);
      this.follower.push(byte, micros());
      this.doubt.fresh.push(byte, micros());
      if (this.verdict) this.settle(this.verdict === 'frame');
    }
    if (this.doubt) {
      clearTimeout(this.doubt.timer);
      this.doubt.timer = setTimeout(() => this.settle(this.endBySilence()), LONGEST_PAUSE_MS);
    } else if (index < bytes.length) {
      const rest = index === 0 ? bytes : bytes.subarray(index);
      this.listener?.data(rest);
      this.follower.push(rest, micros());
    }
  }

  /** Whether a silence has just ended a good frame. */
  private endBySilence(): boolean {
    this.verdict = undefined;
    if ((this.follower.idleAt ?? Infinity) <= micros()) this.follower.idle?.(micros());
    return this.verdict === 'frame';
  }

  private settle(wasRest = false): void {
    const { doubt } = this;
    this.doubt = undefined;
    clearTimeout(doubt?.timer);
    if (doubt && doubt.held.length > 0 && !wasRest) this.listener?.data(Uint8Array.from(doubt.held));
  }
}

const micros = (): number => Math.floor(performance.now() * 1000);
