// fast-check is an optional package, with one copy for `import` and another for `require`.

import type * as FastCheck from 'fast-check';
import { misuse } from '../../model/errors.js';
import { withoutFakes } from '../../support/built-ins.js';
import { dynamicImport, libraryRequire } from '../../support/load.js';

export type FastCheckModule = typeof FastCheck;

/** Returns the path of fast-check's copy for `require`. Throws if fast-check is not installed. */
export function findFastCheck(): string {
  try {
    return withoutFakes(() => libraryRequire().resolve('fast-check'));
  } catch (error) {
    throw misuse('blockspec/fast-check needs fast-check. Install it: npm install --save-dev fast-check', error);
  }
}

/** Returns the copy that made `arbitrary`, since that copy is loaded already, and has the user's global settings. */
export async function fastCheckOf(arbitrary: unknown): Promise<FastCheckModule> {
  const commonJsCopy = libraryRequire().cache[findFastCheck()]?.exports as FastCheckModule | undefined;
  if (commonJsCopy && arbitrary instanceof commonJsCopy.Arbitrary) return commonJsCopy;
  return dynamicImport<FastCheckModule>('fast-check');
}
