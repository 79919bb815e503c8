// Builds dist/: modules one for one, each page/ folder as one browser bundle, and data files as they are.
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
const nodeFiles = files.filter((file) => !file.includes('/page/'));

// Type declarations take seconds to make, so `npm run prepare` makes them and a rebuild keeps them.
for (const file of filesIn('dist')) if (/(?<!\.d)\.\w+$/.test(file)) rmSync(file);

await Promise.all([
  build({
    entryPoints: nodeFiles.filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts')),
    outdir: 'dist',
    outbase: '.',
    format: 'esm',
    target: 'node20.19',
  }),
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
for (const file of nodeFiles) if (/\.(?!ts$)\w+$/.test(file)) cpSync(file, `dist/${file}`);
chmodSync('dist/src/cli/main.js', 0o755);
await import('./schemas.js');
writeFileSync('dist/.built', '');
