import { suggest, UserError } from '../../support/errors.js';
import type { Container, Direction, Named } from '../dictionary.js';

export const NUMBERED = /^([^(]+)\((\d+(?:,\d+)*)\)$/;

/** `TC[17, 1]` and `tc(17,1)` are both `TC(17,1)`. */
export function tidyName(written: string): string {
  const tight = written.replace(/\s+/g, '').replace('[', '(').replace(']', ')');
  const [, base, numbers] = NUMBERED.exec(tight) ?? [];
  return base ? `${base.toUpperCase()}(${numbers.split(',').map(Number).join(',')})` : written.trim();
}

/** The container that a name such as `TC(8,1)` stands for, with the placeholder of its base. */
export function numberedChild(base: Container, name: string): Container | undefined {
  const numbers = NUMBERED.exec(name)?.[2].split(',').map(Number);
  if (!numbers || numbers.length !== base.numberedBy?.length) return undefined;
  return {
    name,
    base: base.name,
    when: base.numberedBy.map((field, i) => ({ field, operator: '=', value: numbers[i], raw: true })),
    entries: base.entries.filter(({ placeholder }) => placeholder),
  };
}

const WAYS: Record<Direction, string> = {
  toDevice: 'goes only to the device',
  fromDevice: 'comes only from the device',
};

/** The names and aliases of all packets. */
export class Names {
  private readonly index = new Map<string, Named[]>();

  /** Each one's `direction` must take in what it inherits. */
  constructor(private readonly packets: readonly Named[]) {
    const add = (key: string, packet: Named): unknown => this.index.set(key, [...(this.index.get(key) ?? []), packet]);
    for (const packet of packets) add(packet.name, packet);
    for (const packet of packets) for (const alias of packet.aliases ?? []) add(tidyName(alias), packet);
  }

  /** Undefined for an unknown name. Throws for a packet that does not travel that way. */
  find(written: string, direction?: Direction): string | undefined {
    const found = this.index.get(written) ?? this.index.get(tidyName(written));
    const packet = found?.find((one) => !direction || (one.direction ?? direction) === direction);
    if (found && !packet) throw new UserError(`${found[0].name} ${WAYS[found[0].direction!]}.`);
    return packet?.name;
  }

  unknown(written: string, direction?: Direction): UserError {
    const fitting = this.packets.filter((one) => !direction || (one.direction ?? direction) === direction);
    const names = fitting.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
    return new UserError(`There is no packet "${written}". ${suggest(tidyName(written), names)}`);
  }
}
