// Users' steps get this running copy of hilbench, cucumber and chai, whatever their project has installed,
// and their files are ES modules, even in a CommonJS project.
import type { ResolveHook } from 'node:module';

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (
    /^(hilbench(\/.*)?|@cucumber\/cucumber|chai)$/.test(specifier) &&
    !context.parentURL?.includes('/node_modules/')
  ) {
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
  const resolved = await next(specifier, context);
  return /\.ts(\?|$)/.test(resolved.url) && !resolved.url.includes('/node_modules/')
    ? { ...resolved, format: 'module' }
    : resolved;
};
