import type { SlotFields } from '../../../codegen/editor/format.js';
import { SLOT_TYPES } from '../../../codegen/editor/slots.js';
import { plural } from '../../../support/wording.js';

const guard = (guardCode: string, guardDesc: string): SlotFields => ({
  guardType: SLOT_TYPES.code,
  guardFunc: '',
  guardCode,
  guardDesc,
});

export const ELSE = guard('return 1;', 'Else');

/** For procedures only. */
export const waitCycles = (count: number): SlotFields =>
  guard(`return (FwPrGetNodeExecCnt(prDesc) == ${count});`, `Wait ${plural(count, 'cycle')}`);
