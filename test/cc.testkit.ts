// Builds C programs against include/hilbench.h.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, scratch } from './cli.testkit.js';

export const STRICT = ['-Wall', '-Wextra', '-pedantic', '-Werror', `-I${join(ROOT, 'include')}`];

export const compile = (folder, compiler, ...args) =>
  execFileSync(compiler, [...STRICT, ...args], { cwd: folder, stdio: 'pipe' });

/** A scratch folder that holds `files`, and the program `firmware` whose `main` has this body. */
export function withFirmware(body, files = {}, flags = []) {
  const folder = scratch({ 'main.c': `#include "hilbench.h"\nint main(void) {\n${body}\n}\n`, ...files });
  compile(folder, 'gcc', '-std=c99', '-g', ...flags, 'main.c', '-o', 'firmware');
  return folder;
}
