import type { Container, Dictionary } from '../protocol/dictionary.js';
import type { Fields, Packet } from '../protocol/protocol.js';

const FEW_FIELDS = 6;

/**
 * The fields of a packet that are worth a place in a message. Left out are those that its name implies or the sender
 * works out, and in a long header, those that have their default value.
 */
export function tellingFields({ containers }: Dictionary, { name, fields }: Pick<Packet, 'name' | 'fields'>): Fields {
  const lineage = (of: string | undefined): Container[] => {
    const container = containers.find((one) => one.name === of);
    return container ? [...lineage(container.base), container] : [];
  };
  const chain = lineage(name);
  const implied = new Set([
    ...chain.flatMap(({ when = [] }) =>
      when.flatMap((test) => ('field' in test && test.operator === '=' ? [test.field] : [])),
    ),
    ...chain.flatMap(({ entries }) =>
      entries
        .filter(({ fixed, role }) => fixed !== undefined || (role && role.kind !== 'sequence'))
        .map((entry) => entry.name),
    ),
  ]);
  const telling = Object.entries(fields).filter(([field]) => !implied.has(field));
  if (telling.length <= FEW_FIELDS) return Object.fromEntries(telling);

  const header = chain.filter(({ abstract }) => abstract).flatMap(({ entries }) => entries.filter(({ role }) => !role));
  const defaults = new Map(
    header.map((entry) => [
      entry.name,
      chain.findLast((one) => one.defaults?.[entry.name] !== undefined)?.defaults?.[entry.name] ?? entry.default ?? 0,
    ]),
  );
  return Object.fromEntries(telling.filter(([field, value]) => value !== defaults.get(field)));
}
