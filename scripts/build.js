// Builds dist/: the code in a few chunks, each page/ folder as one browser bundle, data files as they are, and schemas.
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import { appendNotices } from './notices.js';

process.chdir(join(import.meta.dirname, '..'));

const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`.replaceAll('\\', '/'))
    : [];
const files = [...filesIn('src'), ...filesIn('steps')].filter(
  (file) => !/\.(test|testkit)\.ts$|\/fixtures\//.test(file),
);
const { bin, exports, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** What cucumber, a worker or this script loads by its path. */
const BY_PATH = [
  'run/interrupt',
  'run/plugin',
  'run/resolve-hook',
  'run/silent-formatter',
  'run/typescript',
  'explore/worker',
  'schemas',
];
const entryPoints = [
  ...Object.values({ ...bin, ...exports }).flatMap((path) => /dist\/(.*)\.js$/.exec(path)?.[1] ?? []),
  ...BY_PATH.map((path) => `src/cli/${path}`),
].map((path) => `${path}.ts`);

// Node takes about a millisecond to load each file, which would be most of a short run. These have many.
const BUNDLED = ['zod', 'yaml', 'yargs'];

/** What every run loads. */
const CORE = ['src/bench/scenario', 'src/protocol/yaml/read', 'src/report/output', 'steps/topics'];

/** Esbuild cuts a chunk for each set of importers. With every late import taking the whole core, it stays in few. */
const wholeCore = {
  name: 'whole-core',
  setup({ onResolve, onLoad }) {
    const namespace = 'late';
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { namespace, path: relative('.', join(resolveDir, path)) } : undefined,
    );
    onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `${CORE.map((part) => `import './${part}.js';`).join('')} export * from ${JSON.stringify(`./${path}`)};`,
      resolveDir: '.',
    }));
  },
};

// Type declarations take seconds to make, so `npm run prepare` makes them and a rebuild keeps them.
for (const file of filesIn('dist')) if (/(?<!\.d)\.\w+$/.test(file)) rmSync(file);

await Promise.all([
  build({
    entryPoints,
    outdir: 'dist',
    outbase: '.',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
    external: Object.keys(dependencies)
      .filter((name) => !BUNDLED.includes(name))
      .concat('@cucumber/*', '@serialport/*'),
    // The build of yaml for Node is CommonJS, which cannot be split.
    alias: { yaml: './node_modules/yaml/browser/index.js', 'string-width': './scripts/string-width.js' },
    plugins: [wholeCore],
    metafile: true,
  }).then(({ metafile }) => appendNotices(metafile)),
  ...files
    .filter((file) => /\/page\/main\.tsx?$/.test(file))
    .map((entry) =>
      build({
        entryPoints: [entry],
        outfile: `dist/${dirname(entry)}.js`,
        bundle: true,
        minify: true,
        target: 'es2022',
        define: { 'process.env.NODE_ENV': '"production"' },
        metafile: true,
      }).then(({ metafile }) => appendNotices(metafile)),
    ),
]);
for (const file of files) if (/\.(?!ts$)\w+$/.test(file) && !file.includes('/page/')) cpSync(file, `dist/${file}`);
chmodSync('dist/src/cli/main.js', 0o755);
mkdirSync('dist/schemas', { recursive: true });
for (const { name, schema } of (await import('../dist/src/cli/schemas.js')).schemas) {
  writeFileSync(`dist/schemas/${name}.json`, `${JSON.stringify(schema, undefined, 1)}\n`);
}
writeFileSync('dist/.built', '');
