// Node has two ways to hook into the loading of ES modules, and neither works in every version.

import { libraryRequire } from './load.js';

interface HookApi {
  register(url: URL, options: { data: unknown }): void;
  registerHooks(hooks: object): void;
}

/** For each major version of Node, the first release whose `registerHooks` can load CommonJS under tsx. */
const FIRST_WORKING_RELEASES: Record<number, { minor: number; patch: number }> = {
  22: { minor: 22, patch: 3 },
  24: { minor: 11, patch: 1 },
  25: { minor: 1, patch: 0 },
};
const FIRST_MAJOR_THAT_ALWAYS_WORKS = 26;

/**
 * Adds `hooks` in this thread, if Node can do that. Otherwise Node loads `entryPoint` in a thread of its own, and
 * passes it `data`. The separate thread is the second choice, because it is slower, and does not work together with the
 * `registerHooks` of tsx.
 */
export function addModuleHooks(hooks: object, entryPoint: string, data?: unknown): void {
  const api = libraryRequire()('node:module') as HookApi;
  if (canRegisterHooks()) api.registerHooks(hooks);
  else api.register(new URL(entryPoint, import.meta.url), { data });
}

function canRegisterHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);
  const first = FIRST_WORKING_RELEASES[major];
  if (major >= FIRST_MAJOR_THAT_ALWAYS_WORKS) return true;
  // No release of Node 20, 21 or 23 works.
  if (!first) return false;
  return minor > first.minor || (minor === first.minor && patch >= first.patch);
}
