import { suggest } from '../../support/errors.js';
import type { Condition, Container } from '../dictionary.js';
import { readErrorControl, type ErrorControl } from './encodings.js';
import { Layout } from './layout.js';
import type { Library } from './library.js';
import { attempt, withoutFilled, type Packets } from './packets.js';
import { Scope } from './scope.js';
import {
  checksumPlaceholder,
  coversHeader,
  isSpacePacket,
  markChecksum,
  markCommandChecksum,
  markHeader,
} from './space-packet.js';
import { readLiteral } from './types.js';
import { refuseUnread } from './unread.js';
import type { Element } from './xml.js';

/** The packet error control of a space packet. */
const PACKET_CRC: ErrorControl = { bits: 16, role: { kind: 'checksum', algorithm: 'crc-16/ccitt-false' } };

interface Command {
  element: Element;
  container: Container;
  control?: ErrorControl;
}

/**
 * Adds the commands, and says whether they are space packets. Each becomes a container with no base, because XTCE lets
 * arguments and containers inherit along different lines.
 */
export function readCommands(packets: Packets, telemetryIsCcsds: boolean): boolean {
  const commands = packets.library
    .all('command')
    .filter((element) => !element.flag('abstract', false))
    .map((element) => readCommand(element, packets));
  const usable = commands.filter(({ container }) => !container.unsupported);
  const isCcsds =
    usable.some(({ container }) => isSpacePacket(container.entries)) ||
    (telemetryIsCcsds && usable.every(({ container }) => coversHeader(container.entries)));

  for (const { container, control } of usable) {
    const { entries } = container;
    const filled = isCcsds && coversHeader(entries) ? markHeader([entries]) : [];
    const checksum = control ?? (isCcsds && checksumPlaceholder(entries, 16) && !entries.at(-1)!.role && PACKET_CRC);
    if (isCcsds) filled.push(...markCommandChecksum(entries));
    if (checksum) filled.push(markChecksum(entries, checksum));
    container.when = withoutFilled(container.when ?? [], filled);
  }
  // The first that fits is taken, so a command goes before any that it narrows down.
  const narrowness = ({ container }: Command): number =>
    container.unsupported ? -1 : container.when!.length + container.entries.filter(({ fixed }) => fixed).length;
  for (const { container, element } of commands.sort((a, b) => narrowness(b) - narrowness(a)))
    packets.add(container, element);
  return isCcsds;
}

function readCommand(element: Element, packets: Packets): Command {
  const { library } = packets;
  const [own, ...longer] = library.names(element);
  const name = packets.claim([own, ...longer]);
  const container: Container = { name, direction: 'toDevice', entries: [] };
  // Telemetry may have taken the name. Steps know which way a packet goes, so they can use it all the same.
  if (packets.containers.some((other) => other.name === own)) container.aliases = [own];
  const command: Command = { element, container };

  attempt(container, () => {
    const lineage = commandLineage(element, library);
    const args = new Map(
      lineage
        .flatMap((command) => command.child('ArgumentList')?.children('Argument') ?? [])
        .map((argument) => [argument.string('name'), argument]),
    );
    const layout = new Layout(new Scope(library, args), packets.origins, 0);
    container.entries = layout.entries;
    const containers = containerLineage(lineage, library);
    for (const part of containers) library.inside(part, () => layout.addEntries(part, 0));
    if (containers.length > 0 && layout.position !== undefined) layout.fill(containers.at(-1)!, 0);
    if (layout.entries.length === 0) throw element.unsupported(`the command "${own}", which has no entries,`);
    container.when = [
      ...containers.flatMap((part) => {
        const criteria = part.child('BaseContainer')?.child('RestrictionCriteria');
        return criteria ? layout.scope.criteria(criteria) : [];
      }),
      ...readAssignments(lineage, layout.scope),
    ];
    for (const part of containers) {
      const encoding = part.child('BinaryEncoding');
      command.control = readErrorControl(encoding) ?? command.control;
      if (encoding) refuseUnread(encoding, ['SizeInBits']);
      refuseUnread(part, ['EntryList', 'BinaryEncoding']);
    }
    for (const ancestor of lineage) refuseUnread(ancestor, ['CommandContainer']);
  });
  if (container.unsupported) withdraw(container, container.unsupported);
  return command;
}

/** Puts a command out of use. With only some of its fields known, it could pass for another. */
export function withdraw(command: Container, unsupported: string): void {
  Object.assign(command, { unsupported, entries: [], when: [{ any: [] }] });
}

/** The command's bases, the furthest first, and then itself. */
function commandLineage(command: Element, library: Library): Element[] {
  const base = command.child('BaseMetaCommand');
  if (!base) return [command];
  const inherited = library.inside(command, () =>
    commandLineage(library.follow(base, 'metaCommandRef', 'command'), library),
  );
  return [...inherited, command];
}

/** The containers that make up a command, in order. One that names no base builds on that of the base command. */
function containerLineage(commands: Element[], library: Library): Element[] {
  const own = commands.flatMap((command) => command.child('CommandContainer') ?? []);
  const from = (container: Element): Element[] =>
    library.inside(container, () => {
      const reference = container.child('BaseContainer');
      const previous: Element | undefined = own[own.indexOf(container) - 1];
      const isPrevious = !reference || reference.string('containerRef') === previous?.optional('name');
      const base = isPrevious ? previous : library.follow(reference, 'containerRef', 'container');
      return base ? [...from(base), container] : [container];
    });
  return own.length > 0 ? from(own.at(-1)!) : [];
}

function readAssignments(lineage: Element[], scope: Scope): Condition[] {
  const conditions = new Map<string, Condition>();
  for (const command of lineage) {
    const list = command.child('BaseMetaCommand')?.child('ArgumentAssignmentList');
    for (const assignment of list?.children('ArgumentAssignment') ?? []) {
      const name = assignment.string('argumentName');
      const argument = scope.args!.get(name);
      if (!argument) throw assignment.unusable(`there is no argument "${name}". ${suggest(name, scope.args!.keys())}`);
      const entry = scope.entryOf(argument);
      if (!entry) continue;
      const value = readLiteral(assignment, assignment.string('argumentValue'), entry.type);
      conditions.set(name, { field: entry.name, operator: '=', value });
    }
  }
  return [...conditions.values()];
}
