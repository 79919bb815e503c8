import type { LineSettings } from '../../links/line.js';
import type { Link } from '../../links/link.js';
import { createUart } from '../../links/virtual-uart.js';
import { untilUp } from '../../links/until-up.js';
import type { Clock } from '../../time/clock.js';
import { seconds } from '../../time/duration.js';

export type CableKind = 'virtual' | 'pty' | 'tcp';

/** Both ends of a link whose far end runs in the bench. */
export interface Ends {
  near: Link;
  far: Link;
  cut(down: boolean): void;
  /** Discards the bytes in flight. */
  flush(): void;
}

/** Opened before the scenario's clock starts, since that takes real time. */
export interface Cable {
  start(clock: Clock, line: LineSettings | undefined): Ends;
  close(): Promise<void>;
}

/** A virtual UART alone, or one that paces the far end behind a real pseudo-terminal or socket. */
export async function openCable(kind: CableKind, line: LineSettings | undefined): Promise<Cable> {
  if (kind === 'virtual') return { start: createUart, close: async () => {} };

  const [{ offerPty, offerTcp }, { openLink }] = await Promise.all([
    import('../../links/offer.js'),
    import('../../links/open.js'),
  ]);
  const { url, link: offered } = await (kind === 'pty' ? offerPty() : offerTcp());
  const near = await openLink(url, { line }).catch(async (error: unknown) => {
    await offered.close();
    throw error;
  });
  // A server learns of its client a moment after the client has connected.
  await untilUp(offered, seconds(10));
  return {
    start(clock) {
      const uart = createUart(clock, line, { linked: true });
      offered.listen({ data: (bytes) => uart.near.write(bytes) });
      uart.near.listen({ data: (bytes) => offered.write(bytes) });
      return { near, far: uart.far, cut: (down) => uart.cut(down), flush: () => uart.flush() };
    },
    async close() {
      await near.close();
      await offered.close();
    },
  };
}
