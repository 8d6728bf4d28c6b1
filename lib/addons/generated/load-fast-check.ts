import type * as FastCheck from 'fast-check';
import { misuse } from '../../model/errors.js';
import { withoutFakes } from '../../support/built-ins.js';
import { ownImport, ownRequire } from '../../support/load.js';

export type Library = typeof FastCheck;

/** The path of its CommonJS copy. */
export function findFastCheck(): string {
  try {
    return withoutFakes(() => ownRequire().resolve('fast-check'));
  } catch (error) {
    throw misuse('blockspec/fast-check needs fast-check. Install it: npm install --save-dev fast-check', error);
  }
}

/** The copy that made `arbitrary`, since that one is loaded already, and has the user's global settings. */
export async function fastCheckOf(arbitrary: unknown): Promise<Library> {
  const required = ownRequire().cache[findFastCheck()]?.exports as Library | undefined;
  return required && arbitrary instanceof required.Arbitrary ? required : ownImport<Library>('fast-check');
}
