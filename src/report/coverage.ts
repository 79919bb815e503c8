// Counts what the dictionaries and state machines offer against what the scenarios made happen.
import type { Dictionary, Type } from '../protocol/dictionary.js';
import type { Value } from '../protocol/protocol.js';
import type { TracedMachine, TracedTransition } from '../trace/format.js';
import type { Coverage, Tally } from './data.js';
import { entry } from './results.js';

type Counts = Map<string, number>;

interface EnumField {
  /** Field names, from the packet inwards. Arrays on the way have no part in it. */
  path: string[];
  counts: Counts;
}

/** What to count for one kind of packet. */
export interface PacketCounter {
  count: number;
  /** Others build on it, so it is no gap if it never comes by itself. */
  base?: boolean;
  enums: EnumField[];
}

interface DeviceCounts {
  packets: Map<string, PacketCounter>;
  /** By `PACKET.field`, under the packet or header that declares the field. */
  enums: Map<string, Counts>;
  dictionaries: WeakSet<object>;
}

const zeros = (names: string[]): Counts => new Map(names.map((name) => [name, 0]));
const tallies = (counts: Counts): Tally[] => [...counts].map(([name, count]) => ({ name, count }));
const add = (counts: Counts, name: string): unknown => counts.set(name, (counts.get(name) ?? 0) + 1);

function* enumsIn(type: Type, path: string[]): Iterable<[path: string[], labels: string[]]> {
  if (type.kind === 'array') yield* enumsIn(type.of, path);
  else if (type.kind === 'group') for (const one of type.entries) yield* enumsIn(one.type, [...path, one.name]);
  else if ('enum' in type && type.enum) yield [path, type.enum.map(({ label }) => label)];
}

function learn(device: DeviceCounts, { containers, patterns = [] }: Dictionary): void {
  const field = (owner: string, path: string[], labels: string[]): EnumField => ({
    path,
    counts: entry(device.enums, [owner, ...path].join('.'), () => zeros(labels)),
  });
  const byName = new Map(containers.map((container) => [container.name, container]));
  const inherited = (name: string | undefined): EnumField[] => {
    const container = name === undefined ? undefined : byName.get(name);
    if (!container) return [];
    const own = container.entries.flatMap(({ name, type, hidden }) => (hidden ? [] : [...enumsIn(type, [name])]));
    return [...inherited(container.base), ...own.map(([path, labels]) => field(container.name, path, labels))];
  };
  const bases = new Set(containers.map(({ base }) => base));
  for (const { name, abstract, idle } of containers)
    if (!abstract && !idle)
      entry(device.packets, name, () => ({ count: 0, base: bases.has(name), enums: inherited(name) }));
  for (const { name, parts } of patterns) {
    const enums = parts.flatMap((part) => {
      if (typeof part === 'string') return [];
      const labels = part.enum?.map(({ label }) => label) ?? Object.keys(part.labels ?? {});
      return labels.length > 0 ? [field(name, [part.name], labels)] : [];
    });
    entry(device.packets, name, () => ({ count: 0, enums }));
  }
}

export function countEnum(field: EnumField, value: Value | undefined, depth = 0): void {
  if (typeof value === 'string') add(field.counts, value);
  else if (Array.isArray(value)) for (const element of value) countEnum(field, element, depth);
  else if (typeof value === 'object' && !(value instanceof Uint8Array))
    countEnum(field, value[field.path[depth]], depth + 1);
}

const transitionName = ({ from, to, trigger }: TracedTransition): string =>
  `${from ?? '(initial)'} → ${to ?? '(final)'}${trigger ? ` on ${trigger}` : ''}`;

export class CoverageCounter {
  private readonly devices = new Map<string, DeviceCounts>();
  private readonly machines = new Map<string, { states: Counts; transitions: Counts }>();

  /** The counters for a device's packets, by name. A dictionary that is passed again costs nothing. */
  device(name: string, dictionary: Dictionary): Map<string, PacketCounter> {
    const device = entry(this.devices, name, () => ({
      packets: new Map(),
      enums: new Map(),
      dictionaries: new WeakSet(),
    }));
    if (!device.dictionaries.has(dictionary)) learn(device, dictionary);
    device.dictionaries.add(dictionary);
    return device.packets;
  }

  machine({ device, name, states, transitions }: TracedMachine): void {
    entry(this.machines, `${name} (${device})`, () => ({
      states: zeros(states),
      transitions: zeros(transitions.map(transitionName)),
    }));
  }

  taken(device: string, name: string, transition: TracedTransition): void {
    const machine = this.machines.get(`${name} (${device})`);
    if (!machine) return;
    // A machine that is stopped leaves its state by no transition of its own.
    const taken = transitionName(transition);
    if (machine.transitions.has(taken)) add(machine.transitions, taken);
    if (transition.to !== null && machine.states.has(transition.to)) add(machine.states, transition.to);
  }

  result(): Coverage {
    return {
      devices: [...this.devices]
        .filter(([, { packets }]) => packets.size > 0)
        .map(([name, { packets, enums }]) => ({
          name,
          packets: [...packets].flatMap(([name, { count, base }]) => (base && count === 0 ? [] : { name, count })),
          enums: [...enums].map(([name, counts]) => ({ name, values: tallies(counts) })),
        })),
      machines: [...this.machines].map(([name, { states, transitions }]) => ({
        name,
        states: tallies(states),
        transitions: tallies(transitions),
      })),
    };
  }
}
