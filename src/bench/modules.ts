// Loads users' TypeScript or JavaScript. Bundling it lets each scenario start it afresh, imports included,
// and with timers of its own, while the real globals stay untouched.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type * as Esbuild from 'esbuild';
import { UserError } from '../support/errors.js';
import { decodeText, encodingOf, onFile, showPath } from '../support/text-file.js';

const ownRequire = createRequire(import.meta.url);

/** What a module sees in place of the real thing. */
export interface Surroundings {
  global(name: string): unknown;
  /** By name, without `node:`. Undefined leaves the real one. */
  module(name: string): unknown;
}

export interface UserModule {
  /** Runs the module from the top, and gives its exports. */
  start(surroundings?: Surroundings): Record<string, unknown>;
  /** `FILE:LINE` of the user's code that an error came from, if it came from this module. */
  locate(error: unknown): string | undefined;
}

const readSource = (path: string): Buffer => onFile(path, () => readFileSync(path));

/** Reads UTF-16 too, and keeps `import.meta` true for each file, although they all run as one script. */
const sources: Esbuild.Plugin = {
  name: 'sources',
  setup(build) {
    build.onLoad({ filter: /\.(m?ts|m?js)$/ }, ({ path }) => {
      const bytes = readSource(path);
      const source = decodeText(bytes);
      if (encodingOf(bytes) === 'utf-8' && !source.includes('import.meta')) return undefined;
      const meta = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
      const contents = `${source.replace(/^#!/, '//').replace(/\bimport\.meta\b/g, '__importMeta()')}\nfunction __importMeta() { return ${meta}; }`;
      return { contents, loader: extname(path).endsWith('ts') ? 'ts' : 'js' };
    });
  },
};

/** `globals` are the names that `start` may replace. A dotted one, such as `Math.random`, is replaced alone. */
export async function bundleModule(path: string, globals: readonly string[] = []): Promise<UserModule> {
  if (!existsSync(path)) throw UserError.at(showPath(path), undefined, 'there is no such file');
  const parameters = globals.map((name) => name.replace('.', '$'));
  const define = Object.fromEntries(
    globals.flatMap((name, index) => ['', 'globalThis.', 'global.'].map((owner) => [owner + name, parameters[index]])),
  );
  const filename = `${path}.bundle`;
  const { outputFiles } = await (ownRequire('esbuild') as typeof Esbuild)
    .build({
      entryPoints: [path],
      outfile: filename,
      write: false,
      bundle: true,
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      tsconfigRaw: {},
      external: ['hilbench', 'hilbench/*', 'serialport', '@serialport/*', '*.node'],
      define,
      plugins: [sources],
    })
    .catch(({ errors }: Esbuild.BuildFailure) => {
      const [{ location, text, detail }] = errors;
      if (detail instanceof UserError) throw detail;
      const cause = text.startsWith('Top-level await') ? 'await is not allowed outside a function here' : text;
      throw UserError.at(showPath(resolve(location?.file ?? path)), location?.line, cause);
    });
  const [map, code] = [true, false].map(
    (isMap) => outputFiles.find((file) => file.path.endsWith('.map') === isMap)!.text,
  );
  const script = compileFunction(`"use strict";${code}`, ['module', 'exports', 'require', ...parameters], { filename });
  const fromThisPackage = await importOwn(code, path);
  const used = parameters.map((name) => code.includes(name));
  const userRequire = createRequire(path);

  return {
    start(surroundings) {
      const module = { exports: {} };
      const require = (name: string): unknown =>
        fromThisPackage.get(name) ?? surroundings?.module(name.replace(/^node:/, '')) ?? userRequire(name);
      script(
        module,
        module.exports,
        require,
        ...globals.map((name, index) => (used[index] ? surroundings?.global(name) : undefined)),
      );
      return module.exports;
    },
    locate(error) {
      const frame = (error instanceof Error ? error.stack : '')?.split(`${filename}:`)[1];
      if (!frame) return undefined;
      const [line, column] = frame.split(':', 2).map((part) => parseInt(part));
      const entry = new SourceMap(JSON.parse(map)).findEntry(line - 1, column - 1);
      if (!('originalSource' in entry)) return undefined;
      const source = fileURLToPath(new URL(entry.originalSource, pathToFileURL(filename)));
      return `${showPath(source)}:${entry.originalLine + 1}`;
    },
  };
}

/** The parts of this package that the code asks for: always this running copy, whatever the user has installed. */
async function importOwn(code: string, path: string): Promise<Map<string, unknown>> {
  const parts = new Map<string, unknown>();
  for (const [, name] of code.matchAll(/require\("(hilbench(?:\/[^"]*)?)"\)/g)) {
    let file: string;
    try {
      file = ownRequire.resolve(name);
    } catch {
      throw UserError.at(showPath(path), undefined, `hilbench has no part named "${name}"`);
    }
    parts.set(name, await import(pathToFileURL(file).href));
  }
  return parts;
}

/** The exports of a user's module, such as a framer or a checksum. */
export async function loadModule(path: string): Promise<Record<string, unknown>> {
  const module = await bundleModule(path);
  try {
    return module.start();
  } catch (error) {
    throw UserError.at(module.locate(error) ?? showPath(path), undefined, String(error));
  }
}
