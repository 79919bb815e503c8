// Users' steps get this running copy of hilbench, cucumber and chai, whatever their project has installed,
// and their files are ES modules, even in a CommonJS project.
import { readFileSync } from 'node:fs';
import type { ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (
    /^(hilbench(\/.*)?|@cucumber\/cucumber|chai)$/.test(specifier) &&
    !context.parentURL?.includes('/node_modules/')
  ) {
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
  const resolved = await next(specifier, context);
  return isUsersModule(resolved.url) ? { ...resolved, format: 'module' } : resolved;
};

function isUsersModule(url: string): boolean {
  if (!url.startsWith('file:') || url.includes('/node_modules/')) return false;
  const path = fileURLToPath(url);
  return path.endsWith('.ts') || (path.endsWith('.js') && /^(import|export)\s/m.test(readFileSync(path, 'utf8')));
}
