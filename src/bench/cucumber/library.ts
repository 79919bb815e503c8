// The parts of cucumber that a run needs. Its two entry points would also load its command line and its readers of
// configuration files, which is a tenth of a short run. These paths are why package.json holds it to one minor version.
import { createRequire } from 'node:module';
import type * as Cucumber from '@cucumber/cucumber';
import type * as Api from '@cucumber/cucumber/api';

const require = createRequire(import.meta.url);
const part = <T>(path: string): T => require(`@cucumber/cucumber/lib/${path}`) as T;

export const { runCucumber } = part<typeof Api>('api/run_cucumber');
export const { loadSupport } = part<typeof Api>('api/load_support');
export const World = part<{ default: typeof Cucumber.World }>('support_code_library_builder/world').default;
export const builder = part<{ default: typeof Cucumber.supportCodeLibraryBuilder }>(
  'support_code_library_builder/index',
).default;
