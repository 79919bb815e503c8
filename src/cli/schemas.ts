// The JSON Schemas that let editors check and complete bench and protocol files. The build writes them out.
import * as z from 'zod';
import { benchFileSchema } from '../bench/bench-file.js';
import { protocolFileSchema } from '../protocol/yaml/schema.js';

function jsonSchemaOf(schema: z.ZodType): object {
  return z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    target: 'draft-7',
    // Where a word may stand for a mapping, as in `reset: dtr`, zod describes only the mapping that it becomes.
    override({ zodSchema, jsonSchema }) {
      const shorthand = zodSchema instanceof z.ZodPipe && zodSchema.in instanceof z.ZodTransform;
      if (shorthand && jsonSchema.type === 'object') Object.assign(jsonSchema, { type: ['object', 'string'] });
    },
  });
}

export const schemas = Object.entries({ bench: benchFileSchema, protocol: protocolFileSchema }).map(
  ([name, schema]) => ({
    name,
    schema: { title: `A hilbench ${name} file`, ...jsonSchemaOf(schema) },
  }),
);
