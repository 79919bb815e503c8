// Says where a user's steps went wrong as they were loaded.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { causeOf } from '../../bench/failure.js';
import { messageOf, UserError } from '../../support/errors.js';
import { showPath } from '../../support/text-file.js';

export async function loadError(error: unknown, files: string[]): Promise<UserError> {
  const [, file, line, cause] = /^(.+):(\d+):\d+: ERROR: (.*)$/m.exec(messageOf(error)) ?? [];
  if (file) return UserError.at(showPath(file), Number(line), cause);
  const located = error instanceof SyntaxError ? ((await badSyntax(files)) ?? (await firstToFail(files))) : undefined;
  return located ?? new UserError(`Your steps could not be loaded: ${causeOf(error)}`);
}

/** For an import of a name that is not exported. A module is loaded only once, so this runs none of them again. */
async function firstToFail(files: string[]): Promise<UserError | undefined> {
  for (const file of files) {
    try {
      await import(pathToFileURL(file).href);
    } catch (error) {
      return UserError.at(showPath(file), undefined, causeOf(error));
    }
  }
  return undefined;
}

/** Node does not tell a program which JavaScript file it could not parse. */
async function badSyntax(entryPoints: string[]): Promise<UserError | undefined> {
  const { errors } = await (createRequire(import.meta.url)('esbuild') as typeof Esbuild)
    .build({
      entryPoints,
      outdir: 'unwritten',
      write: false,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      logLevel: 'silent',
      tsconfigRaw: {},
    })
    .catch((failure: Esbuild.BuildFailure) => failure);
  const found = errors.find(({ location }) => location);
  return found && UserError.at(showPath(resolve(found.location!.file)), found.location!.line, found.text);
}
