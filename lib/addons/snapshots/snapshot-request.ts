// Checks the arguments of `matchesSnapshot`, and applies the mask.

import { withoutCountingCalls } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { hasOnlyFunctions, isFunction, isPlainObject } from '../../support/type-guards.js';
import { pluralize } from '../../support/words.js';
import { checkOptions, checkValue, NAME, type Rule } from '../../values/check-options.js';
import { isMock } from '../../values/describing/doubles.js';
import { applyMask, checkMask } from './mask.js';

export interface SnapshotRequest {
  /** The value to print, after the mask has been applied. */
  readonly value: unknown;
  readonly name: string | undefined;
  /** One line for each part of the value that does not fit the mask. */
  readonly maskProblems: readonly string[];
}

interface Options {
  readonly name?: string;
  readonly mask?: unknown;
}

/** This rule accepts anything, since `checkMask` has better messages. */
const ANY_MASK: Rule = ['a mask', () => true];

export function parseRequest(args: readonly unknown[]): SnapshotRequest {
  if (args.length === 0 || args.length > 2) {
    throw misuse(
      `matchesSnapshot() needs a value, and may have a name, but got ${pluralize(args.length, 'argument')}.`,
    );
  }
  const [value, nameOrOptions] = args;
  const { name, mask } = parseOptions(nameOrOptions);
  checkSnapshotValue(value);
  if (mask === undefined) return { value, name, maskProblems: [] };

  checkMask(mask);
  const maskProblems: string[] = [];
  const maskedValue = withoutCountingCalls(() => applyMask(value, mask, maskProblems));
  return { value: maskedValue, name, maskProblems };
}

function parseOptions(nameOrOptions: unknown): Options {
  if (nameOrOptions === undefined) return {};
  if (isPlainObject(nameOrOptions)) {
    return checkOptions<Options>('matchesSnapshot()', nameOrOptions, { name: NAME, mask: ANY_MASK });
  }
  checkValue('The second argument of matchesSnapshot()', nameOrOptions, NAME);
  return { name: nameOrOptions as string };
}

function checkSnapshotValue(value: unknown): void {
  if (types.isPromise(value)) {
    throw misuse('matchesSnapshot() got a promise. Await it: matchesSnapshot(await promise).');
  }
  if (isFunction(value) || isMock(value) || hasOnlyFunctions(value)) {
    throw misuse(
      'matchesSnapshot() got only functions, of which a snapshot keeps just the names. Give it what they return.',
    );
  }
}
