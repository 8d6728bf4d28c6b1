import type { AnyFunction } from '../../support/kinds.js';
import { processWide } from '../../support/process-wide.js';
import type { Member } from '../declaring/double-state.js';

/** Every method of a mock or a spy, with the member that it is. A spy's has its real function too. */
export const methods = processWide('methods', () => new WeakMap<object, Member & { readonly real?: AnyFunction }>());
