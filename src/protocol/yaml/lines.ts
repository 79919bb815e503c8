import { suggest } from '../../support/errors.js';
import type { TextField, TextPacket } from '../dictionary.js';
import { checkFieldName, MEANING_KEYS, meaningOf } from './meaning.js';
import { toLiteral, type Place } from './place.js';
import type { FieldSpec, PacketSpec } from './schema.js';

const TYPES = ['int', 'hex', 'float', 'bool', 'word', 'text', 'quoted', 'bytes'];
const COMMON = ['type', 'description', 'default', 'optional'];

/** Reads a packet that is a line of text. */
export function textPacketOf(name: string, spec: PacketSpec, place: Place): TextPacket {
  place.only(spec, ['line', 'fields', 'description', 'direction', 'aliases'], 'a line');
  if (/\\[rn]$/.test(spec.line!)) throw place.at('line').error('Leave out the end of the line: "lineEnd" sets that.');
  const specs = new Map(Object.entries(spec.fields ?? {}));
  const unused = new Set(specs.keys());
  const parts: TextPacket['parts'] = [];
  for (const [piece, field] of spec.line!.matchAll(/\{\{|\}\}|\{([^{}]*)\}|[^{}]+|[{}]/g)) {
    if (piece === '{' || piece === '}')
      throw place.at('line').error(`Write ${piece}${piece} for a brace that is part of the line.`);
    if (field === undefined) {
      const text = piece === '{{' || piece === '}}' ? piece[0] : piece;
      parts.push(typeof parts.at(-1) === 'string' ? `${parts.pop() as string}${text}` : text);
      continue;
    }
    const written = specs.get(field);
    if (written === undefined) {
      const name = field.replace(/:.*/, '');
      const hint = specs.size > 0 ? suggest(field, specs.keys()) : `Write {${name}}, and fields: { ${name}: int }.`;
      throw place.at('line').error(`{${field}} is not among the packet's "fields". ${hint}`);
    }
    unused.delete(field);
    parts.push(
      textFieldOf(field, typeof written === 'string' ? { type: written } : written, place.at('fields', field)),
    );
  }
  for (const field of unused) throw place.at('fields', field).error(`The line has no {${field}}.`);
  return { name, aliases: spec.aliases, direction: spec.direction, parts };
}

function textFieldOf(name: string, spec: FieldSpec, place: Place): TextField {
  checkFieldName(name, place);
  const numbered = Object.values(spec.enum ?? {}).some((value) => typeof value === 'number');
  const type = (spec.type ?? (spec.enum ? (numbered ? 'int' : 'word') : place.need(spec, 'type', 'A field')))
    .trim()
    .toLowerCase();
  if (!TYPES.includes(type))
    throw place.at('type').error(`A field in a line cannot be "${type}". Choose from: ${TYPES.join(', ')}.`);
  const { width, decimals, optional } = spec;
  const field = {
    name,
    type: type as TextField['type'],
    width,
    decimals,
    optional,
    default: place.within(() => toLiteral(spec.default)),
  };
  const allow = (...keys: string[]): void => place.only(spec, [...COMMON, ...keys], `the type ${type}`);
  if (type === 'bool') {
    allow();
    return { ...field, type: 'int', width: 1, boolean: {} };
  }
  if (type === 'float') {
    allow('width', 'decimals', ...MEANING_KEYS);
    return { ...field, ...meaningOf(spec, place) };
  }
  if (type === 'int' || type === 'hex') {
    allow('width', 'role', ...MEANING_KEYS);
    if (spec.role === undefined) return { ...field, ...meaningOf(spec, place) };
    if (spec.role !== 'sequence') throw place.at('role').error('In a line, the only role is sequence.');
    return {
      ...field,
      role: { kind: 'sequence', modulus: Number(place.need(spec, 'max', 'A counter in a line')) + 1 },
    };
  }
  allow(...(type === 'quoted' ? [] : ['width']), ...(type === 'bytes' ? [] : ['enum']));
  // YAML would have turned 01 into 1.
  if (numbered) throw place.at('enum').error('Put the text of each label in quotes, or make the type int.');
  const labels = Array.isArray(spec.enum)
    ? spec.enum.map((label) => [label, label])
    : spec.enum && Object.entries(spec.enum);
  if (labels?.length === 0) throw place.at('enum').error('"enum" is empty.');
  return { ...field, labels: labels && Object.fromEntries(labels.map(([label, written]) => [label, String(written)])) };
}
