import { suggest } from '../../support/errors.js';
import type { Container, Dictionary, Direction, Literal } from '../dictionary.js';
import { NUMBERED, numberedChild, tidyName } from '../packets/names.js';
import type { FieldReader } from './fields.js';
import { DIRECTIONS } from './lengths.js';
import { conditionsOf } from './meaning.js';
import { toLiteral, type Place } from './place.js';
import type { FieldSpecs, PacketSpec } from './schema.js';

/** Adds a file's headers and binary packets to the containers that it inherits. */
export class PacketReader {
  /** Where each container of the file's own was written, and where its fields are. */
  readonly origins = new Map<string, { place: Place; fields: Place }>();
  readonly headers = new Set<string>();
  /** What the packets of each direction extend, unless they say. */
  readonly bases: Partial<Record<Direction, string>> = {};
  private readonly containers: Container[];
  private readonly byName: Map<string | undefined, Container>;

  /** `names` are those of all the file's packets. */
  constructor(
    dictionary: Dictionary,
    private readonly fields: FieldReader,
    private readonly names: string[],
  ) {
    this.containers = dictionary.containers;
    this.byName = new Map(this.containers.map((container) => [container.name, container]));
    for (const direction of DIRECTIONS) {
      const roots = this.containers.filter(
        (one) => !one.base && !one.idle && (one.direction ?? direction) === direction,
      );
      this.bases[direction] = dictionary.extendAt?.[direction] ?? (roots.length === 1 ? roots[0].name : undefined);
    }
  }

  /** A header for both directions comes before one for a single direction. */
  addHeader(specs: FieldSpecs, place: Place, direction?: Direction): void {
    if (!direction && this.bases.toDevice !== this.bases.fromDevice) {
      throw place.error('Each direction has its own header here, so put this under "toDevice" or "fromDevice".');
    }
    let name = { toDevice: 'header to the device', fromDevice: 'header from the device', both: 'header' }[
      direction ?? 'both'
    ];
    while (this.find(name)) name = `further ${name}`;
    const base = this.bases[direction ?? 'toDevice'];
    this.put({ name, base, direction, abstract: true, entries: this.fields.entries(specs, place) });
    this.origins.set(name, { place, fields: place });
    this.headers.add(name);
    for (const one of direction ? [direction] : DIRECTIONS) this.bases[one] = name;
  }

  /** Each default goes to the headers that have the field. */
  addDefaults(defaults: Record<string, unknown>, place: Place): void {
    const headers = this.containers.filter(({ name }) => Object.values(this.bases).includes(name));
    const fieldsOf = (container?: Container): string[] =>
      container ? [...fieldsOf(this.find(container.base)), ...container.entries.map(({ name }) => name)] : [];
    for (const [field, value] of Object.entries(defaults)) {
      const owners = headers.filter((header) => fieldsOf(header).includes(field));
      if (owners.length === 0)
        throw place.at(field).error(`The header has no field "${field}". ${suggest(field, headers.flatMap(fieldsOf))}`);
      for (const owner of owners)
        owner.defaults = { ...owner.defaults, [field]: place.at(field).within(() => toLiteral(value))! };
    }
  }

  addPacket(written: string, spec: PacketSpec, place: Place): void {
    const name = tidyName(written);
    if (this.origins.has(name)) throw place.error(`${name} is defined twice.`);
    // A packet with an inherited name, or one such as TC(8,1), already has its place in the tree.
    const known = this.find(name);
    const placed = spec.extends === undefined ? (known ?? this.numbered(name)) : undefined;
    const container: Container = {
      ...(placed ?? this.placeOf(name, spec, place)),
      name,
      entries: known && !spec.fields ? known.entries : this.fields.entries(spec.fields, place.at('fields'), name),
    };
    container.aliases = [...(container.aliases ?? []), ...(spec.aliases ?? [])];
    if (spec.when) container.when = [...(container.when ?? []), ...conditionsOf(spec.when)];
    if (spec.defaults) container.defaults = place.within(() => toLiteral(spec.defaults)) as Record<string, Literal>;
    container.direction = spec.direction ?? container.direction;
    container.abstract = spec.abstract ?? container.abstract;
    container.allowLonger = spec.allowLonger ?? container.allowLonger;
    container.idle = spec.ignore ?? container.idle;
    this.addNumberedAlias(container);

    this.put(container);
    this.origins.set(name, { place, fields: place.at('fields') });
  }

  private placeOf(name: string, spec: PacketSpec, place: Place): Partial<Container> {
    if (spec.extends === undefined) {
      if (spec.direction || this.bases.toDevice === this.bases.fromDevice)
        return { base: this.bases[spec.direction ?? 'toDevice'] };
      throw place.error(`${name} needs a "direction" or an "extends", since each direction has its own header.`);
    }
    const wanted = tidyName(spec.extends);
    const base = this.find(wanted) ?? this.containers.find(({ aliases }) => aliases?.includes(wanted));
    if (base) return { base: base.name };
    if (this.names.includes(wanted)) return { base: wanted };
    const numbered = this.numbered(wanted);
    if (!numbered) {
      const names = [...this.containers.map((one) => one.name), ...this.names];
      const hint = /\(\d+$/.test(wanted) ? 'Put a name that holds a comma in quotes.' : suggest(wanted, names);
      throw place.at('extends').error(`There is no packet "${spec.extends}" to extend. ${hint}`);
    }
    if (!spec.when) return numbered;
    this.put(numbered);
    return { base: wanted };
  }

  /** The one packet that is all of `TC(8,1)` can be written so. */
  private addNumberedAlias(container: Container): void {
    const { when = [] } = container;
    const base = this.find(container.base);
    const numbers = base?.numberedBy?.map((field) =>
      when.find((one) => 'field' in one && one.field === field && one.operator === '='),
    );
    if (!numbers?.every((one) => one && 'value' in one)) return;
    const alias = `${base!.name}(${numbers.map((one) => (one as { value: Literal }).value).join(',')})`;
    if (alias === container.name || this.find(alias)) return;
    if (when.length === numbers.length) return void container.aliases!.push(alias);
    this.put(this.numbered(alias)!);
    container.base = alias;
  }

  private numbered(name: string): Container | undefined {
    const base = this.find(NUMBERED.exec(name)?.[1]);
    return base && numberedChild(base, name);
  }

  /** It takes the place of one with its name. */
  private put(container: Container): void {
    const known = this.find(container.name);
    this.containers[known ? this.containers.indexOf(known) : this.containers.length] = container;
    this.byName.set(container.name, container);
  }

  private find(name: string | undefined): Container | undefined {
    return this.byName.get(name);
  }
}
