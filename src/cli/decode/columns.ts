import type { Container, Dictionary, Direction, Entry } from '../../protocol/dictionary.js';

import type { Fields } from '../../protocol/protocol.js';

/** The way to a value: a field's name, then those of members. */
export type Column = string[];

/** The columns of each kind of packet that can go in one direction. */
export function columnsByPacket(dictionary: Dictionary, direction: Direction): Map<string, Column[]> {
  const byName = new Map(dictionary.containers.map((container) => [container.name, container]));
  const lineage = (container: Container): Container[] =>
    container.base === undefined ? [container] : [...lineage(byName.get(container.base)!), container];
  const fits = (named: { direction?: Direction }): boolean => (named.direction ?? direction) === direction;

  const packets = new Map<string, Column[]>();
  for (const pattern of dictionary.patterns?.filter(fits) ?? [])
    packets.set(
      pattern.name,
      pattern.parts.flatMap((part) => (typeof part === 'string' ? [] : [[part.name]])),
    );
  for (const container of dictionary.containers) {
    const chain = lineage(container);
    if (container.abstract || container.idle || container.unsupported || !chain.every(fits)) continue;
    const entries = chain.flatMap((one) => one.entries.filter(({ placeholder }) => !placeholder || one === container));
    packets.set(container.name, distinct(columnsOf(entries)));
  }
  return packets;
}

/** The columns that one packet has values for. */
export function columnsIn(fields: Fields): Column[] {
  return Object.entries(fields).flatMap(([name, value]) => {
    const isGroup = typeof value === 'object' && !Array.isArray(value) && !(value instanceof Uint8Array);
    return isGroup ? columnsIn(value).map((inner) => [name, ...inner]) : [[name]];
  });
}

export function distinct(columns: Column[]): Column[] {
  return [...new Map(columns.map((column) => [JSON.stringify(column), column])).values()];
}

function columnsOf(entries: Entry[]): Column[] {
  return entries.flatMap(({ name, type, hidden }) => {
    if (hidden) return [];
    return type.kind === 'group' ? columnsOf(type.entries).map((inner) => [name, ...inner]) : [[name]];
  });
}
