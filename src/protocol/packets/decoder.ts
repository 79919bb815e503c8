import { messageOf } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import { checksumIn } from '../checksums.js';
import type { Direction } from '../dictionary.js';
import { FieldError, Reader, type Numeric } from '../fields/codec.js';
import type { Slot } from '../fields/members.js';
import { showValue } from '../fields/values.js';
import type { Inspection, Packet, Problem } from '../protocol.js';
import { generateDecoder, generateSelector } from './generate.js';
import type { Kind, Kinds } from './kinds.js';
import type { Duty, Layout } from './layout.js';

const MOST_VALUES_SHOWN = 6;

/** A kind of packet as it is met in one direction, or the top of the tree. Its code is generated on first use. */
class Branch {
  children: Branch[] = [];
  select = (content: Uint8Array): number => {
    const kinds = this.kinds.filter((kind) => kind.travels(this.direction));
    this.children = kinds.map((kind) => new Branch(kind, kind.children, this.direction));
    return (this.select = generateSelector(kinds.map(({ layout }) => layout)))(content);
  };
  quickly = (content: Uint8Array): Packet | undefined => {
    const { kind } = this;
    const usual =
      kind && !kind.unsupported && !kind.container.abstract && !kind.container.idle && !kind.container.numberedBy;
    return (this.quickly = usual ? generateDecoder(kind.name, kind.layout) : () => undefined)(content);
  };

  /** Whether its own conditions hold. */
  fits = (content: Uint8Array): boolean => {
    const select = generateSelector([this.kind!.layout]);
    return (this.fits = (bytes) => select(bytes) === 0)(content);
  };

  constructor(
    readonly kind: Kind | undefined,
    readonly kinds: readonly Kind[],
    private readonly direction: Direction,
  ) {}
}

/** Decodes the binary packets of one direction. */
export class Decoder {
  private readonly top: Branch;

  constructor(kinds: Kinds, direction: Direction) {
    this.top = new Branch(undefined, kinds.roots, direction);
  }

  decode(content: Uint8Array): Packet | Problem | undefined {
    try {
      const packet = this.branchFor(content).quickly(content);
      if (packet) return packet;
    } catch {
      // The general reader meets the same fault, and says where it lies.
    }
    return this.read(content, false);
  }

  inspect(content: Uint8Array): Inspection | Problem | undefined {
    return this.read(content, true) as Inspection | Problem | undefined;
  }

  /** The bytes of the packet that begins so, or why there is none. For kinds of fixed size. */
  sizeOf(header: Uint8Array): number | string {
    const branch = this.branchFor(header);
    const { kind } = branch;
    return kind && !kind.container.abstract ? Math.ceil(kind.layout.members.bits! / 8) : whyUnknown(branch, header);
  }

  private branchFor(content: Uint8Array): Branch {
    let branch = this.top;
    for (let index; branch.kinds.length > 0 && (index = branch.select(content)) >= 0;) branch = branch.children[index];
    return isDeadEnd(branch) ? (searchBelow(this.top, content) ?? branch) : branch;
  }

  private read(content: Uint8Array, inspecting: boolean): Packet | Inspection | Problem | undefined {
    let kind: Kind | undefined;
    const problem = (text: string): Problem => {
      const count = kind?.layout.count(content);
      return count ? { problem: text, count } : { problem: text };
    };
    try {
      const branch = this.branchFor(content);
      kind = branch.kind;
      if (kind?.unsupported) return problem(kind.unsupported);
      if (kind?.container.idle) return undefined;
      if (!kind || kind.container.abstract) return problem(whyUnknown(branch, content, kind?.layout.members.bits));

      const { layout } = kind;
      const name = nameOf(kind, content);
      const reader = new Reader(content);
      const fields = layout.members.read(reader);
      const bitsLeft = 8 * content.length - reader.extent;
      for (const duty of layout.duties) {
        const fault = faultIn(duty, reader, layout);
        if (fault) return problem(`${name}: ${fault}`);
      }
      if (inspecting) return { name, fields, content, raw: layout.members.read(new Reader(content, true)), bitsLeft };
      if (bitsLeft < 8 || layout.allowLonger) return { name, fields, content };
      return problem(
        `${name} is too long: it has ${content.length} bytes, and its fields take ${Math.ceil(reader.extent / 8)}`,
      );
    } catch (error) {
      if (!(error instanceof FieldError) || !kind) return { problem: messageOf(error) };
      return problem(
        `${kind.name} is ${error.reason.startsWith('it would end') ? 'too short' : 'malformed'}: ${error.message}`,
      );
    }
  }
}

const isDeadEnd = ({ kind }: Branch): boolean => !kind || (!!kind.container.abstract && !kind.unsupported);

/** Where an abstract container fits but none of its children does, a later one beside it may hold the packet. */
function searchBelow(branch: Branch, content: Uint8Array): Branch | undefined {
  const first = branch.kinds.length > 0 ? branch.select(content) : -1;
  if (first < 0) return isDeadEnd(branch) ? undefined : branch;
  for (const child of branch.children.slice(first)) {
    const found = child.fits(content) && searchBelow(child, content);
    if (found) return found;
  }
  return undefined;
}

function nameOf({ name, container: { numberedBy }, layout }: Kind, content: Uint8Array): string {
  if (!numberedBy) return name;
  return `${name}(${numberedBy.map((field) => layout.peek(content, layout.members.visible.get(field)!)).join(',')})`;
}

function faultIn(
  { slot, role }: Duty,
  { bytes, raws, positions }: Reader,
  { allowLonger }: Layout,
): string | undefined {
  const raw = raws[slot.index] as Numeric | undefined;
  if (raw === undefined) return undefined;
  if (role.kind === 'length') {
    const length = Number(raw) * (role.unit ?? 1) + role.adjust;
    if (length === bytes.length || (allowLonger && length < bytes.length)) return undefined;
    return `bad length: ${slot.entry.name} = ${raw} stands for ${plural(length, 'byte')}, but there are ${bytes.length}`;
  }
  if (role.kind !== 'checksum') return undefined;
  const expected = checksumIn(bytes, role, positions[slot.index], slot.codec.bits);
  if (BigInt(expected) === BigInt(raw)) return undefined;
  return `bad checksum: ${slot.entry.name} is 0x${raw.toString(16)}, but the content gives 0x${expected.toString(16)}`;
}

/** Names the values by which the packets that might have followed are told apart. */
function whyUnknown({ children }: Branch, content: Uint8Array, headerBits = 0): string {
  const tested = new Map<string, [Layout, Slot]>();
  for (const { layout } of children.map((child) => child.kind!)) {
    for (const { slot } of layout.checks.flatMap(({ terms }) => terms)) {
      if (!tested.has(slot.entry.name) && tested.size < MOST_VALUES_SHOWN) tested.set(slot.entry.name, [layout, slot]);
    }
  }
  const values = [...tested].map(([name, [layout, slot]]) => [name, layout.peek(content, slot)] as const);
  const shown = values
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} = ${showValue(value)}`);
  const header = Math.ceil(headerBits / 8);
  const size = plural(content.length, 'byte');
  if (content.length < header) return `too short: ${size}, but the header alone takes ${header}`;
  if (shown.length > 0) return `unknown packet: ${shown.join(', ')}`;
  return values.length > 0
    ? `too short: ${size}, which ends before ${values[0][0]}`
    : 'no packet is defined for this direction';
}
