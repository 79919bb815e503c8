// Actions and guards. A slot's type decides which of its fields count; the others may hold stale text.
import { keyword, type SlotFields, type SlotKey } from './format.js';

export const SLOT_TYPES = { define: 'define function', call: 'call function', code: 'run code' } as const;
export type SlotType = keyof typeof SLOT_TYPES;

export interface SlotContent {
  /** `prose` has only a description: it is real, but its behaviour is not given. */
  kind: SlotType | 'prose';
  /** Empty for `prose`, and for `code` that was given no name. */
  func: string;
  /** The function's body for `code`, else empty. */
  code: string;
  /** Trimmed; it may have several lines. */
  description: string;
  adaptationPoint: boolean;
  /** A guard that is described as "Else". */
  isElse: boolean;
}

/** Text with LF line ends and no space around it. */
export const clean = (text: string | null | undefined): string => text?.replace(/\r\n?/g, '\n').trim() ?? '';

export function slotType(fields: SlotFields, key: SlotKey): SlotType {
  const type = keyword(fields[`${key}Type`]);
  if (type === 'code') return clean(fields[`${key}Func`]) ? 'define' : 'code';
  return type === SLOT_TYPES.define ? 'define' : type === SLOT_TYPES.code ? 'code' : 'call';
}

/** Undefined for an empty slot: no action, or a guard that is always true. */
export function readSlot(fields: SlotFields, key: SlotKey): SlotContent | undefined {
  const type = slotType(fields, key);
  const func = clean(fields[`${key}Func`]);
  const code = type === 'code' ? clean(fields[`${key}Code`]) : '';
  const description = clean(fields[`${key}Desc`]);
  const given = (type === 'code' ? code : func) !== '';
  if (!given && !description) return undefined;
  return {
    kind: given ? type : 'prose',
    func: given ? func : '',
    code: key === 'guard' && code && !/\breturn\b/.test(code) ? `return ${code}` : code,
    description,
    adaptationPoint: fields[`${key}Ap`] === true,
    isElse: key === 'guard' && keyword(description) === 'else',
  };
}
