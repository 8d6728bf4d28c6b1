// Node caches an ES module for ever, under its URL. So from the second run of a watch on, each of the project's own
// modules gets a URL with the number of the run, so that Node loads it as a new module.

import { announcePatch } from '../../context/patches.js';
import { addModuleHooks } from '../../support/module-hooks.js';

export interface Resolved {
  readonly url: string;
}

export interface ResolveContext {
  readonly conditions: Iterable<string>;
}

type Resolve = (specifier: string, context: ResolveContext) => Resolved;

const PARAMETER = 'blockspec-run';
const OWN_FOLDER = new URL('.', import.meta.url).href;

/** Its one element is the number of the run. It is in shared memory, because Node may run the hook in another thread. */
let runNumber: Int32Array | undefined;

/** Makes each later import of a project's module load it again. */
export function forgetEsModules(): void {
  runNumber ??= installResolveHook();
  Atomics.add(runNumber, 0, 1);
}

/** Returns the number that the hook reads. It starts at 1, for the first run, which had no hook. */
function installResolveHook(): Int32Array {
  const shared = new Int32Array(new SharedArrayBuffer(4));
  shared[0] = 1;
  const resolve = (specifier: string, context: ResolveContext, next: Resolve): Resolved =>
    withRunNumber(next(specifier, context), context, shared);
  announcePatch('freshModules');
  addModuleHooks({ resolve }, 'watch-hooks.js', shared);
  return shared;
}

/** Turns `file:///app/cart.js` into `file:///app/cart.js?blockspec-run=2`. */
export function withRunNumber(resolved: Resolved, context: ResolveContext, shared: Int32Array): Resolved {
  const isForRequire = [...context.conditions].includes('require');
  if (isForRequire || !isProjectUrl(resolved.url)) return resolved;
  const url = new URL(resolved.url);
  url.searchParams.set(PARAMETER, String(Atomics.load(shared, 0)));
  return { ...resolved, url: url.href };
}

/** Whether a module with this URL was loaded since the last call of `forgetEsModules`. */
export function isOfThisRun(url: string): boolean {
  const numberInUrl = new URL(url).searchParams.get(PARAMETER);
  if (!runNumber) return numberInUrl === null;
  return numberInUrl === String(runNumber[0]);
}

/** Packages do not belong to the project. That includes blockspec, even if it is linked from outside `node_modules`. */
export function isProjectUrl(url: string): boolean {
  return url.startsWith('file:') && !url.includes('/node_modules/') && !url.startsWith(OWN_FOLDER);
}
