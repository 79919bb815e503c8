// C for the FW Profile library. Nothing in this folder uses Node, because the studio shows the code as one draws.
import { assertWellFormed } from '../editor/check.js';
import type { Model } from '../editor/model.js';
import type { Generated } from '../generated.js';
import { header } from './header.js';
import { Plan, type COptions } from './plan.js';
import { smokeTest } from './smoke-test.js';
import { source } from './source.js';

/** Writes N.h, N.c and NMain.c. Throws a `UserError` for a model that is ill-formed, or too large for the library. */
export function generateC(model: Model, options: COptions = {}): Generated {
  assertWellFormed(model);
  const plan = new Plan(model, options);
  const { base, warnings } = plan;
  const files = { [`${base}.h`]: header(plan), [`${base}.c`]: source(plan), [`${base}Main.c`]: smokeTest(plan) };
  return { files, warnings };
}
