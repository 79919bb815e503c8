import type { Session } from '../session.js';

const LINES_HELD = 1000;

/** Takes what a run's commands print to the trace: that of the scenario under way, or else of the next. */
export class Output {
  session: Session | undefined;
  private readonly held: { device: string; text: string }[] = [];

  /** `device` may also be the name of a hook. */
  print(device: string, text: string): void {
    const { session } = this;
    if (session) session.record({ t: session.clock.now, type: 'output', device, text });
    else if (this.held.push({ device, text }) > LINES_HELD) this.held.shift();
  }

  follow(session: Session): void {
    this.session = session;
    session.cleanUps.unshift(() => void (this.session = undefined));
    for (const { device, text } of this.held.splice(0)) this.print(device, text);
  }
}
