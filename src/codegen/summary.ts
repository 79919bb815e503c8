import { modelInfo } from './editor/info.js';
import type { Model } from './editor/model.js';
import { boundFunctionsOf, isElse } from './functions.js';
import { lines, oneLine } from './generated.js';

/** What `model info` tells a person. The actions and guards are listed by the names that bind them. */
export function modelSummary(model: Model): string {
  const { counts, nesting, wellFormed } = modelInfo(model);
  const row = (title: string, text: string): string | false => text !== '' && `${`${title}:`.padEnd(13)}${text}`;
  const functions = (title: string, guards: boolean): string[] => {
    const listed = boundFunctionsOf(model).filter((fn) => fn.isGuard === guards && !isElse(fn));
    const width = Math.max(...listed.map(({ name }) => name.length));
    return lines(
      listed.length > 0 && `${title}:`,
      listed.map(({ name, uses: [{ slot }] }) =>
        `  ${name.padEnd(width)}  ${oneLine(slot.description || slot.code)}`.trimEnd(),
      ),
    );
  };
  const sizes = Object.entries(counts).slice(0, 3);
  return lines(
    row(model.kind === 'procedure' ? 'Procedure' : 'Machine', oneLine(model.name)),
    row('Project', oneLine(model.project)),
    row('Size', sizes.map(([what, count]) => `${count} ${count === 1 ? what.slice(0, -1) : what}`).join(', ')),
    nesting.depth > 1 && row('Nesting', `${nesting.depth} levels`),
    row('Triggers', oneLine(model.triggers.join(', '))),
    row('Well-formed', wellFormed ? 'yes' : 'no; "hilbench model check" says why'),
    functions('Actions', false),
    functions('Guards', true),
  ).join('\n');
}
