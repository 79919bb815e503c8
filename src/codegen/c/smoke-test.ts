import { fileOf, indent, lines, paragraphs } from '../generated.js';
import type { CFunction, Plan } from './plan.js';
import { comment, fileComment, signature } from './text.js';

const PROCEDURE_EXECUTIONS = 4;
const MOST_STUB_CALLS = 10_000;

function reporter(plan: Plan, name: string): string[] {
  const [text, calls] = [plan.claim('text'), plan.claim('calls')];
  return lines(
    comment('Prints a line, and gives up on a model that loops for ever. Its configuration check has passed by then.'),
    `static void ${name}(const char* ${text}) {`,
    indent(
      `static long ${calls} = 0;`,
      `puts(${text});`,
      `if (++${calls} < ${MOST_STUB_CALLS}L) return;`,
      `fputs("Warning: ${plan.base} is still looping after ${MOST_STUB_CALLS} actions and guards.\\n", stderr);`,
      'exit(EXIT_SUCCESS);',
    ),
    '}',
  );
}

const stub = (plan: Plan, fn: CFunction, report: string): string[] =>
  lines(
    `${signature(plan, fn)} {`,
    indent(
      `(void)${plan.stem}Desc;`,
      `${report}("  ${fn.isGuard ? 'guard' : 'action'} ${fn.name}");`,
      fn.isGuard && 'return rand() > RAND_MAX / 2;',
    ),
    '}',
  );

function main(plan: Plan): string[] {
  const { base, api, stem } = plan;
  const descriptor = `${stem}Desc`;
  const check = `${api === 'FwSm' ? 'FwSmCheckRec' : 'FwPrCheck'}(${descriptor})`;
  const commands =
    api === 'FwPr'
      ? Array.from({ length: PROCEDURE_EXECUTIONS }, () => ['puts("Execute");', `FwPrExecute(${descriptor});`])
      : [...plan.triggers].map(([name, { macro }]) => [`puts("${name}");`, `FwSmMakeTrans(${descriptor}, ${macro});`]);
  const body = paragraphs(
    `${api}Desc_t ${descriptor} = ${base}Create(NULL);`,
    [
      `if (${descriptor} == NULL || ${check} != ${stem}Success) {`,
      indent(`puts("Configuration check of ${base}: FAILURE");`, 'return EXIT_FAILURE;'),
      '}',
      `puts("Configuration check of ${base}: SUCCESS");`,
    ],
    [`${api}Start(${descriptor});`, commands, 'return EXIT_SUCCESS;'],
  );
  return lines('int main(void) {', indent(body), '}');
}

/** NMain.c: a program that checks the model and gives it some commands, with a stub for what the user must write. */
export function smokeTest(plan: Plan): string {
  const { base, api } = plan;
  const missing = plan.functions.filter(({ origin }) => origin === 'user');
  const report = plan.claim('report');
  return fileOf(
    fileComment(plan, `${base}Main.c`, 'A smoke test. Its actions only print, and its guards answer at random.'),
    ['<stdio.h>', '<stdlib.h>', `"${api}Config.h"`, `"${api}Core.h"`, `"${base}.h"`].map((file) => `#include ${file}`),
    missing.length > 0 && reporter(plan, report),
    paragraphs(...missing.map((fn) => stub(plan, fn, report))),
    main(plan),
  );
}
