// Checks that parsed JSON is a diagram, so that nothing after the reader has to doubt its types.
import { suggest } from '../../support/errors.js';
import { CONNECTION_SLOTS, ELEMENT_TYPES, keyword, LIMITS, STATE_SLOTS, VARIABLE_TYPES } from './format.js';
import type { Diagram, SlotKey } from './format.js';
import type { JsonPath } from './json-lines.js';
import { SLOT_TYPES } from './slots.js';

export class ShapeFault extends Error {
  constructor(
    readonly path: JsonPath,
    cause: string,
  ) {
    super(`${path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${part}`)).join('')} ${cause}`.slice(1));
  }
}

type Rule = (value: unknown, path: JsonPath) => void;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const must =
  (what: string, test: (value: unknown) => boolean): Rule =>
  (value, path) => {
    if (value === undefined) throw new ShapeFault(path, 'is missing');
    if (!test(value)) throw new ShapeFault(path, `must be ${what}, not ${JSON.stringify(value).slice(0, 40)}`);
  };

const optional =
  (rule: Rule): Rule =>
  (value, path) =>
    value === undefined || value === null ? undefined : rule(value, path);

const object =
  (fields: Record<string, Rule>): Rule =>
  (value, path) => {
    must('an object', isObject)(value, path);
    for (const [key, rule] of Object.entries(fields)) rule((value as Record<string, unknown>)[key], [...path, key]);
  };

const list =
  (item: Rule, limit: number): Rule =>
  (value, path) => {
    must('a list', Array.isArray)(value, path);
    const items = value as unknown[];
    if (items.length > limit) throw new ShapeFault(path, `has ${items.length} entries; the limit is ${limit}`);
    items.forEach((each, index) => item(each, [...path, index]));
  };

const string = must('text', (value) => typeof value === 'string');
const text = optional(string);
const textOrNumber = optional(must('text or a number', (value) => ['string', 'number'].includes(typeof value)));
const numeric = optional(must('a number', (value) => typeof value !== 'object' && Number.isFinite(Number(value))));
const id = must('a whole number', Number.isSafeInteger);
const between = (least: number): Rule =>
  must(
    `a number from ${least} to ${LIMITS.coordinate}`,
    (value) => typeof value === 'number' && value >= least && value <= LIMITS.coordinate,
  );
const coordinate = between(-LIMITS.coordinate);
const point = object({ x: coordinate, y: coordinate });

const oneOf =
  (names: readonly string[], fold = (name: string) => name): Rule =>
  (value, path) => {
    string(value, path);
    const name = value as string;
    if (names.some((each) => fold(each) === fold(name))) return;
    throw new ShapeFault(path, `cannot be ${JSON.stringify(name.slice(0, 40))}. ${suggest(name.slice(0, 40), names)}`);
  };

/** One of `names` in any letter case, or nothing. */
const setting = (names: readonly string[]): Rule =>
  optional((value, path) => (value === '' ? undefined : oneOf(names, keyword)(value, path)));

const slots = (keys: readonly SlotKey[]): Record<string, Rule> =>
  Object.fromEntries(
    keys.flatMap((key) => [
      [`${key}Type`, setting([...Object.values(SLOT_TYPES), 'function', 'code'])],
      ...['Func', 'Code', 'Desc'].map((field) => [key + field, text]),
    ]),
  );

const element = object({
  id,
  attrs: object({ x: coordinate, y: coordinate, width: between(0), height: between(0) }),
  fwprop: object({
    type: oneOf(ELEMENT_TYPES),
    note: text,
    identifier: text,
    embedSmId: textOrNumber,
    embedFile: text,
    ...slots(STATE_SLOTS),
  }),
});

const connection = object({
  stateFromID: id,
  stateToID: id,
  fwprop: object({ order: numeric, identifier: text, note: text, ...slots(CONNECTION_SLOTS) }),
  shiftx: optional(coordinate),
  shifty: optional(coordinate),
  shiftxy: optional(point),
  vertexes: optional(list(point, 1000)),
});

const variable = object({ type: setting(Object.keys(VARIABLE_TYPES)), name: text, value: textOrNumber });

const diagram = object({
  editorVersion: textOrNumber,
  states: list(element, LIMITS.elements),
  connections: list(connection, LIMITS.connections),
  globals: object({
    fwprop: object({
      editorType: setting(['Sm', 'Pr']),
      smName: text,
      smTags: text,
      smNotes: text,
      smIncludes: text,
      globalvar: optional(list(variable, 1000)),
      memalloc: setting(['dynamic', 'static']),
      displayInfo: numeric,
      displayOrder: numeric,
    }),
  }),
});

/** Whether the JSON was meant as a model, however faulty, rather than being some other JSON file. */
export const looksLikeDiagram = (json: unknown): boolean =>
  isObject(json) && ['states', 'connections', 'globals'].filter((key) => key in json).length >= 2;

export function assertDiagram(json: unknown): asserts json is Diagram {
  diagram(json, []);
  const { states, connections } = json as Diagram;
  const ids = new Set<number>();
  states.forEach((state, index) => {
    if (ids.has(state.id)) throw new ShapeFault(['states', index, 'id'], `is ${state.id}, as is an earlier element's`);
    ids.add(state.id);
  });
  connections.forEach((each, index) => {
    for (const end of ['stateFromID', 'stateToID'] as const) {
      if (!ids.has(each[end])) {
        throw new ShapeFault(['connections', index, end], `is ${each[end]}, but no element has that id`);
      }
    }
  });
}
