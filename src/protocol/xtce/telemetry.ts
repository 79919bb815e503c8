import type { Container, Entry } from '../dictionary.js';
import { readErrorControl, type ErrorControl } from './encodings.js';
import { Layout } from './layout.js';
import { attempt, type Packets } from './packets.js';
import { Scope } from './scope.js';
import { coversHeader, isSpacePacket, markChecksum, markHeader } from './space-packet.js';
import { refuseUnread } from './unread.js';
import type { Element } from './xml.js';

/** A container with those that inherit from it. */
interface Node {
  element: Element;
  container: Container;
  children: Node[];
}

/** Adds the telemetry containers, and says whether they are space packets. */
export function readTelemetry(packets: Packets): boolean {
  const { library } = packets;
  const elements = library.all('container').filter(({ name }) => name === 'SequenceContainer');
  const heirs = new Map<Element | undefined, Element[]>([[undefined, []]]);
  const baseOf = (element: Element): Element | undefined => {
    const base = element.child('BaseContainer');
    return base && library.follow(base, 'containerRef', 'container');
  };
  const refuseCycle = (element?: Element): void =>
    element && library.inside(element, () => refuseCycle(baseOf(element)));
  for (const element of elements) {
    refuseCycle(element);
    const base = baseOf(element);
    if (!heirs.get(base)?.push(element)) heirs.set(base, [element]);
  }
  const parts = new Set(
    elements
      .flatMap((element) => element.child('EntryList')?.children('ContainerRefEntry') ?? [])
      .map((entry) => library.find('container', entry.string('containerRef'), entry)),
  );
  /** Whether it is a packet or leads to one, and is not just a part of others. */
  const isWanted = (element: Element): boolean =>
    (!parts.has(element) && (!element.flag('abstract', false) || baseOf(element) !== undefined)) ||
    (heirs.get(element) ?? []).some(isWanted);

  const read = (element: Element, base?: Container, before?: Layout, inherited?: ErrorControl): Node => {
    const layout = new Layout(
      before?.scope.branch() ?? new Scope(library),
      packets.origins,
      before ? before.position : 0,
    );
    const container: Container = {
      name: packets.claim(library.names(element)),
      ...(base ? { base: base.name } : { direction: 'fromDevice', allowLonger: true }),
      abstract: element.flag('abstract', false),
      entries: layout.entries,
    };
    const below = (heirs.get(element) ?? []).filter(isWanted);
    let control = inherited;
    if (base?.unsupported) container.unsupported = base.unsupported;
    else {
      attempt(container, () => library.inside(element, () => layout.addEntries(element, 0)));
      const criteria = element.child('BaseContainer')?.child('RestrictionCriteria');
      attempt(container, () => {
        const when = criteria && layout.scope.criteria(criteria);
        if (criteria) refuseUnread(criteria);
        container.when = when;
      });
      attempt(container, () => {
        const encoding = element.child('BinaryEncoding');
        control = readErrorControl(encoding) ?? control;
        // A packet's size comes from its framing.
        if (encoding) refuseUnread(encoding, ['SizeInBits']);
        refuseUnread(element, ['EntryList', 'BinaryEncoding']);
        if (!control || container.abstract) return;
        if (below.length > 0) throw element.unsupported('a checksum on a packet that others extend');
        markChecksum(container.entries, control);
      });
    }
    // The first container that fits is taken, so one with no criteria must not stand before the others.
    const children = below.map((child) => read(child, container, layout, control));
    children.sort((a, b) => Number(!a.container.when?.length) - Number(!b.container.when?.length));
    return { element, container, children };
  };

  let roots = heirs
    .get(undefined)!
    .filter(isWanted)
    .map((element) => read(element));
  const spacePackets = roots.filter((root) => holdsSpacePackets(root, []));
  for (const root of spacePackets) markHeaders(root, []);
  // Beside space packets, a container with no header is a part that nothing uses.
  if (spacePackets.length > 0) roots = spacePackets;
  roots.sort((a, b) => Number(!a.children.length) - Number(!b.children.length));
  for (const root of roots) {
    const rival = roots.find(({ container }) => container === root.container || !container.abstract)!;
    if (rival !== root)
      root.container.unsupported ??= root.element.error(
        `nothing tells "${root.container.name}" from "${rival.container.name}". Give them a base container and criteria.`,
      ).message;
    addTree(root, packets);
  }
  return spacePackets.length > 0;
}

function holdsSpacePackets({ container, children }: Node, inherited: Entry[]): boolean {
  const entries = [...inherited, ...container.entries];
  return (
    isSpacePacket(entries) || (!coversHeader(entries) && children.some((child) => holdsSpacePackets(child, entries)))
  );
}

/** The header is mostly the root's alone, but it may be spread over several generations. */
function markHeaders({ container, children }: Node, inherited: Entry[][]): void {
  const generations = [...inherited, container.entries];
  if (coversHeader(generations.flat()) || children.length === 0) markHeader(generations);
  else for (const child of children) markHeaders(child, generations);
}

function addTree({ element, container, children }: Node, packets: Packets): void {
  packets.add(container, element);
  for (const child of children) addTree(child, packets);
}
