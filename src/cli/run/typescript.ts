// Importing this lets users' steps be TypeScript. It goes first in cucumber's imports, so that workers get it too.
import { register } from 'node:module';
import { register as registerTsx } from 'tsx/esm/api';

registerTsx({ tsconfig: false });
register('./resolve-hook.js', import.meta.url);
