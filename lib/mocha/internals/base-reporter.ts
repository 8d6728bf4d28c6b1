import { ownRequire } from '../../support/load.js';

/** Mocha's own reporter, which draws the diffs and lists the failures. */
export interface BaseReporter {
  new (runner: unknown, options: unknown): { epilogue(): void };
  useColors: boolean;
  color(colour: string, text: string): string;
}

interface Exports {
  readonly default?: Exports;
  readonly reporters?: { readonly Base: BaseReporter };
}

export function baseReporter(): BaseReporter {
  const mocha = ownRequire()('mocha') as Exports;
  return (mocha.reporters ?? mocha.default?.reporters)?.Base as BaseReporter;
}
