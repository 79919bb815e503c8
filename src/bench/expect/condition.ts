import type { Operator, Value } from '../../protocol/protocol.js';
import { showValue } from '../describe.js';

export interface Condition {
  field: string;
  operator: Operator;
  value: Value;
  /** Widens `=`. */
  margin?: number;
}

export function showCondition({ field, operator, value, margin }: Condition): string {
  return `${field} ${operator} ${showValue(value)}${margin === undefined ? '' : ` ± ${margin}`}`;
}
