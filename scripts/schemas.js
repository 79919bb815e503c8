// Writes the JSON Schemas that let editors check and complete bench and protocol files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { benchFileSchema } from '../dist/src/bench/bench-file.js';
import { protocolFileSchema } from '../dist/src/protocol/yaml/schema.js';

/** Where a word may stand for a mapping, as in `reset: dtr`, zod describes only the mapping that it becomes. */
function allowShorthand({ zodSchema, jsonSchema }) {
  if (zodSchema.in instanceof z.ZodTransform && jsonSchema.type === 'object') jsonSchema.type = ['object', 'string'];
}

const folder = new URL('../dist/schemas/', import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, schema] of Object.entries({ bench: benchFileSchema, protocol: protocolFileSchema })) {
  const json = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    target: 'draft-7',
    override: allowShorthand,
  });
  writeFileSync(
    new URL(`${name}.json`, folder),
    `${JSON.stringify({ title: `A hilbench ${name} file`, ...json }, undefined, 1)}\n`,
  );
}
