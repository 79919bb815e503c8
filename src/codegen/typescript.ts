import { FINAL, INITIAL } from '../machines/index.js';
import { assertWellFormed } from './editor/check.js';
import { machineDefinition, procedureDefinition } from './editor/definition.js';
import { transitionsOf, type Model } from './editor/model.js';
import { boundFunctionsOf, describeFunction, isElse, type ModelFunction } from './functions.js';
import { docComment, fileOf, indent, lines, MARK, plainLines, type Generated } from './generated.js';
import { baseNameOf } from './naming.js';

const CONSTANTS = new Map([
  [INITIAL, 'INITIAL'],
  [FINAL, 'FINAL'],
]);

const quote = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;

/** Plain data as source code. What holds only strings goes on one line. */
function literal(value: unknown, key = ''): string {
  if (typeof value === 'string') return (['from', 'to'].includes(key) && CONSTANTS.get(value)) || quote(value);
  const isList = Array.isArray(value);
  const entries = Object.entries(value as object);
  const items = entries.map(([key, item]) => (isList ? literal(item) : `${key}: ${literal(item, key)}`));
  const [open, close] = isList ? '[]' : '{}';
  if (entries.every(([, item]) => typeof item === 'string')) {
    return isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
  }
  return lines(open, indent(items.flatMap((item) => `${item},`.split('\n'))), close).join('\n');
}

function stub(model: Model, fn: ModelFunction): string[] {
  const { name, isGuard, uses } = fn;
  const code = isElse(fn) ? [] : plainLines(uses.find(({ slot }) => slot.code)?.slot.code ?? '');
  // Written plainly, that one key would set the object's prototype.
  const key = name === '__proto__' ? `[${quote(name)}]` : name;
  return [
    ...docComment([...describeFunction(model, fn), ...(code.length > 0 ? ['In C:', ...code] : [])]),
    `${key}: () => ${isGuard ? isElse(fn) : `log(${quote(name)})`},`,
  ];
}

/** Writes N.model.ts, the model as typed data, and N.ts, a device that runs it with a stub for each function. */
export function generateTypeScript(model: Model): Generated {
  assertWellFormed(model);
  const base = baseNameOf(model);
  const isProcedure = model.kind === 'procedure';
  const kind = isProcedure ? 'Procedure' : 'Machine';
  const instance = kind.toLowerCase();
  const data = literal(isProcedure ? procedureDefinition(model) : machineDefinition(model));
  const ends = model.machines.flatMap(transitionsOf).some(({ to }) => to.type === 'final');
  const stubs = (key: string, guards: boolean): string[] => {
    const listed = boundFunctionsOf(model).filter(({ isGuard }) => isGuard === guards);
    return listed.length === 0 ? [] : lines(`${key}: {`, indent(listed.map((fn) => stub(model, fn))), '},');
  };
  const actions = stubs('actions', false);

  const definition = fileOf(
    [`// ${MARK}`, `import { define${kind}, ${ends ? 'FINAL, ' : ''}INITIAL } from 'hilbench/machines';`],
    [docComment(plainLines(model.notes)), `export const model = define${kind}(${data});`],
  );
  const device = fileOf(
    [
      `// This file is yours: generating again keeps it, and the compiler then says which functions the model needs.`,
      "import { defineDevice } from 'hilbench';",
      `import { create${kind} } from 'hilbench/machines';`,
      `import { model } from './${base}.model.js';`,
    ],
    [
      `export default defineDevice(({ expose${actions.length > 0 ? ', log' : ''} }) => {`,
      indent(
        `const ${instance} = create${kind}(model, {`,
        indent(actions, stubs('guards', true)),
        '});',
        `expose({ ${base}: ${instance} });`,
        `${instance}.start();`,
      ),
      '});',
    ],
  );
  return {
    files: { [`${base}.model.ts`]: definition, [`${base}.ts`]: device },
    starters: [`${base}.ts`],
    warnings: [],
  };
}
