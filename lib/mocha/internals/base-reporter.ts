import { wrap } from '../../context/patches.js';
import { ownRequire } from '../../support/load.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';

/** Mocha's own reporter, which draws the diffs and lists the failures. */
export interface BaseReporter {
  new (runner: unknown, options: unknown): { epilogue(): void };
  useColors: boolean;

  color(colour: string, text: string): string;
}

interface Exports {
  readonly default?: Exports;
  readonly utils?: { stringify(value: unknown): string };
  readonly reporters?: { readonly Base: BaseReporter };
}

export function baseReporter(): BaseReporter {
  const mocha = ownRequire()('mocha') as Exports;
  return (mocha.reporters ?? mocha.default?.reporters)?.Base as BaseReporter;
}

/** Runs `print`, in which Mocha lists the failures, with each one's text changed by `change`. */
export function changingFailures(
  Base: BaseReporter,
  print: () => void,
  change: (index: number, parts: string[]) => string[],
): void {
  const undo = wrap<AnyFunction>('failureList', Base, (consoleLog) => (...args) => {
    const [format, number, ...parts] = args;
    // Mocha prints each failure with one call: a format, its number, titles, message and stack.
    const isFailure = typeof number === 'number' && parts.length === 3;
    consoleLog(...(isFailure ? [format, number, ...change(number - 1, parts.map(String))] : args));
  });
  try {
    print();
  } finally {
    undo();
  }
}

/** A value as Mocha prints it for a diff. */
export function stringified(value: unknown): string {
  const mocha = ownRequire()('mocha') as Exports;
  return (mocha.utils ?? mocha.default?.utils)?.stringify(value) ?? show(value);
}
