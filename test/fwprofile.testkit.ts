// Compiles generated C against our own declarations of the FW Profile API. Their stand-in definitions run nothing:
// they count what is added, and the check succeeds only if that is exactly what was declared.
import { execFileSync } from 'node:child_process';
import { scratch } from './cli.testkit.js';

const PARAMETERS = {
  d: '@Desc_t d',
  embedded: '@Desc_t embedded',
  data: 'void* data',
  trigger: 'unsigned short trigger',
  guard: '@Guard_t guard',
};
const ACTIONS = ['action', 'entry', 'exit', 'during'];
const SIZES = 'states, choices, transitions, actions, guards';
const UNUSED = 'return;';
const ADD_VERTEX = (list) => `vertex(d, ${list}, id, out);`;

const FAMILIES = {
  FwSm: {
    stem: 'sm',
    noChoices: 'NOCPS',
    Config: {
      'void AddState(d, id, out, entry, exit, during, embedded)': `${ADD_VERTEX(0)} d->bad |= embedded && @Check(embedded) != smSuccess;`,
      'void AddChoicePseudoState(d, id, out)': ADD_VERTEX(1),
      'void AddTransIpsToSta(d, to, action)': '',
      'void AddTransIpsToCps(d, to, action)': '',
      'void AddTransStaToSta(d, trigger, from, to, action, guard)': '',
      'void AddTransStaToCps(d, trigger, from, to, action, guard)': '',
      'void AddTransStaToFps(d, trigger, from, action, guard)': '',
      'void AddTransCpsToSta(d, from, to, action, guard)': '',
      'void AddTransCpsToFps(d, from, action, guard)': '',
      'int CheckRec(d)': 'return @Check(d);',
    },
    Core: { 'void MakeTrans(d, trigger)': UNUSED, 'unsigned GetStateExecCnt(d)': 'return 0;' },
  },
  FwPr: {
    stem: 'pr',
    noChoices: 'NODEC',
    Config: {
      'void AddActionNode(d, id, action)': 'vertex(d, 0, id, 1);',
      'void AddDecisionNode(d, id, out)': ADD_VERTEX(1),
      ...Object.fromEntries(
        [
          ...['IniToAct', 'IniToDec'].map((kind) => `${kind}(d, to, guard)`),
          ...['ActToFin', 'DecToFin'].map((kind) => `${kind}(d, from, guard)`),
          ...['ActToAct', 'ActToDec', 'DecToAct', 'DecToDec'].map((kind) => `${kind}(d, from, to, guard)`),
        ].map((flow) => [`void AddFlow${flow}`, '']),
      ),
    },
    Core: { 'unsigned GetNodeExecCnt(d)': 'return 0;' },
  },
};

const COUNTING = `
static void vertex(@Desc_t d, int list, int id, int out) {
  d->bad |= id < 1 || id > d->declared[list] || d->ids[list][id]++;
  d->added[list]++;
  d->out += out;
}
static void use(@Desc_t d, int list, void (*function)(void)) {
  int i;
  for (i = 0; i < d->added[list]; i++) if (d->functions[list - 3][i] == function) return;
  if (function) d->functions[list - 3][d->added[list]++] = function;
}`;

function library(api) {
  const { stem, noChoices, Config, Core } = FAMILIES[api];
  const headers = {
    Config: {
      'int Check(d)': `return !d->bad && d->out + 1 == d->added[2] && !memcmp(d->added, d->declared, sizeof d->added) ? ${stem}Success : 0;`,
      ...Config,
      'void SetData(d, data)': UNUSED,
      'void* GetData(d)': 'return 0;',
    },
    Core: { ...Core, 'void Start(d)': UNUSED, 'void Stop(d)': UNUSED, 'void Execute(d)': UNUSED },
    DCreate: {
      [`@Desc_t Create(${SIZES})`]: `int n[] = {${SIZES}}; @Desc_t d = calloc(1, sizeof *d); memcpy(d->declared, n, sizeof n); return d;`,
    },
    SCreate: { 'void Init(d)': UNUSED },
  };
  const files = {
    '@Constants.h': `typedef struct @Desc* @Desc_t; typedef int @Bool_t; enum { ${stem}Success = 1 };
      typedef void (*@Action_t)(@Desc_t); typedef @Bool_t (*@Guard_t)(@Desc_t);`,
    '@.c': `#include <stdlib.h>\n#include <string.h>\n#include "@SCreate.h"\n${COUNTING}\n`,
  };
  for (const [header, functions] of Object.entries(headers)) {
    files[`@${header}.h`] = '#include "@Constants.h"\n';
    for (const [declaration, body] of Object.entries(functions)) {
      const [, type, name, list] = /(\S+) (\w+)\((.*)\)/.exec(declaration);
      const names = list.split(', ');
      const typed = names.map((p) => PARAMETERS[p] ?? `${ACTIONS.includes(p) ? '@Action_t' : 'signed char'} ${p}`);
      const uses = names.filter((p) => p === 'guard' || ACTIONS.includes(p));
      const counts = uses.map((p) => `use(d, ${p === 'guard' ? 4 : 3}, (void (*)(void))${p});`).join(' ');
      files[`@${header}.h`] += `${type} @${name}(${typed.join(', ')});\n`;
      files['@.c'] += `${type} @${name}(${typed.join(', ')}) { ${counts} ${body || 'd->added[2]++;'} }\n`;
    }
  }
  // As in the library, the general macro has an array of choices, which cannot be empty.
  const macro = `FW_${stem.toUpperCase()}_INST`;
  const instance = (choices) =>
    `static struct @Desc name = {{states, ${choices}, transitions, actions, guards}, {0}, 0, 0, {{0}}, {{0}}};`;
  files['@SCreate.h'] += `
    struct @Desc { int declared[5], added[5], out, bad; char ids[2][128]; void (*functions[2][128])(void); };
    #define ${macro}(name, ${SIZES}) ${instance('sizeof(char[choices])')}
    #define ${macro}_${noChoices}(name, states, transitions, actions, guards) ${instance(0)}`;
  return Object.entries(files).map(([name, text]) =>
    [name, `${name.endsWith('.h') ? '#pragma once\n' : ''}${text}\n`].map((each) => each.replaceAll('@', api)),
  );
}

/** Gives a function that compiles, links and runs a set of generated files, and returns what the program printed. */
export function compiler() {
  const include = scratch(Object.fromEntries(Object.keys(FAMILIES).flatMap(library)));
  execFileSync('gcc', ['-c', 'FwSm.c', 'FwPr.c'], { cwd: include });
  return (files, standard = 'c89') => {
    const cwd = scratch(files);
    const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
    const flags = [`-std=${standard}`, '-pedantic', '-Wall', '-Wextra', '-Werror', `-I${include}`];
    execFileSync('gcc', [...flags, ...sources, `${include}/FwSm.o`, `${include}/FwPr.o`, '-o', 'smoke'], { cwd });
    return execFileSync('./smoke', { cwd, encoding: 'utf8' });
  };
}
