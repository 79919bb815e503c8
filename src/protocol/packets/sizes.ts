// For protocols with no length field, where the kind of a packet gives its size.

import type { Direction } from '../dictionary.js';
import type { Kinds } from './kinds.js';

/** How many bytes tell the packets of a direction apart. Or else why their sizes do not follow from those. */
export function tellingBytes(kinds: Kinds, direction: Direction): number | string {
  const travelling = kinds.all.filter((kind) => kind.travels(direction));
  const tested = travelling.flatMap(({ layout }) => layout.checks.flatMap(({ terms }) => terms));
  const bits = tested.reduce((most, { slot }) => Math.max(most, (slot.position ?? NaN) + (slot.codec.bits ?? NaN)), 0);
  for (const { name, container, layout } of travelling) {
    if (container.abstract) continue;
    const size = layout.members.bits;
    if (size === undefined) return `packets of fixed size, and ${name} is not`;
    if (size < Math.max(bits, 1)) return `${name} to be as long as the bytes that tell packets apart`;
  }
  return Math.ceil(bits / 8);
}
