import type { Dictionary } from '../dictionary.js';
import { bothWays, rest } from './parts.js';

export function lines(): Dictionary {
  return {
    wire: bothWays({ framing: { type: 'lines' } }),
    containers: [],
    patterns: [{ name: 'LINE', parts: [{ name: 'text', type: 'text' }] }],
  };
}

export function raw(): Dictionary {
  return { wire: bothWays({ framing: { type: 'raw' } }), containers: [{ name: 'BYTES', entries: [rest('data')] }] };
}
