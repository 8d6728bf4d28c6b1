import { applyPatch } from '../../context/patches.js';
import { libraryRequire } from '../../support/load.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';

/** Mocha's own reporter, which draws the diffs and lists the failures. */
export interface BaseReporter {
  new (runner: unknown, options: unknown): { epilogue(): void };
  useColors: boolean;

  color(colour: string, text: string): string;
}

interface MochaExports {
  /** If Mocha is an ES module, its members may be here. */
  readonly default?: MochaExports;
  readonly utils?: { stringify(value: unknown): string };
  readonly reporters?: { readonly Base: BaseReporter };
}

export function baseReporter(): BaseReporter {
  const mocha = libraryRequire()('mocha') as MochaExports;
  const reporters = mocha.reporters ?? mocha.default?.reporters;
  return reporters?.Base as BaseReporter;
}

/**
 * Runs `print`, in which Mocha lists the failures. `change` gets each failure's titles, message and stack, and returns
 * new ones.
 */
export function withChangedFailures(
  Base: BaseReporter,
  print: () => void,
  change: (index: number, parts: string[]) => string[],
): void {
  const wrapLog = (consoleLog: AnyFunction): AnyFunction => {
    return (...args) => {
      // Mocha prints each failure with one call: a format, its number from 1, and then the three parts.
      const [format, number, ...parts] = args;
      const isFailure = typeof number === 'number' && parts.length === 3;
      if (isFailure) consoleLog(format, number, ...change(number - 1, parts.map(String)));
      else consoleLog(...args);
    };
  };
  const undo = applyPatch('failureList', Base, wrapLog);
  try {
    print();
  } finally {
    undo();
  }
}

/** A value as Mocha prints it for a diff. */
export function stringifyAsMocha(value: unknown): string {
  const mocha = libraryRequire()('mocha') as MochaExports;
  const utils = mocha.utils ?? mocha.default?.utils;
  return utils?.stringify(value) ?? show(value);
}
