// Pieces of C that all three files use.
import { docComment, MARK, plainLines } from '../generated.js';
import type { CFunction, Plan } from './plan.js';

/** Keeps Doxygen from reading a user's text as its own commands, or as HTML. */
const literal = (line: string): string => line.replace(/[\\@]|<(?=[\w/!<])/g, '\\$&');

export const comment = (...texts: string[]): string[] => docComment(texts.flatMap(plainLines).map(literal));

export function fileComment({ model }: Plan, file: string, ...texts: string[]): string[] {
  const title = `The ${model.kind === 'procedure' ? 'procedure' : 'state machine'} "${model.name}"`;
  const about = [`${title}${model.project && ` of the project "${model.project}"`}.`, ...texts];
  return docComment([
    `@file ${file}`,
    ...about.flatMap(plainLines).map(literal),
    '',
    'For the FW Profile C library.',
    MARK,
  ]);
}

export const signature = ({ api, stem }: Plan, { name, isGuard }: CFunction): string =>
  `${isGuard ? `${api}Bool_t` : 'void'} ${name}(${api}Desc_t ${stem}Desc)`;

export const creatorSignature = ({ api, stem }: Plan, name: string): string =>
  `${api}Desc_t ${name}(void* ${stem}Data)`;
