import { settings } from '../../context/settings.js';
import { processWide } from '../../support/process-wide.js';
import { isInWorker } from '../internals/attach.js';
import { hasOnly } from '../internals/suite-tree.js';
import type { Options, Runnable, Runner, Suite } from '../mocha-types.js';
import { Selection } from '../selecting/selection.js';
import type { Choices } from './choices.js';
import { fileKey, type LastFailure, NO_FILE, readFailures, type Titles, writeFailures } from './last-failures.js';

/** The rows of a rollup, which Mocha knows as one test. */
interface RolledUp {
  readonly ran: readonly string[];
  readonly failed: readonly string[];
  readonly hasSkipped: boolean;
}

const state = processWide('keptFailures', () => ({
  isAlways: false,
  rollups: new WeakMap<Runnable, RolledUp>(),
  seeds: new WeakMap<Runnable, number>(),
}));

/** The plugin keeps the failures of every run. */
export function alwaysKeepFailures(): void {
  state.isAlways = true;
}

export function noteRolledUp(test: Runnable, rows: RolledUp): void {
  state.rollups.set(test, rows);
}

export function noteSeed(test: Runnable, seed: number | undefined): void {
  if (seed !== undefined) state.seeds.set(test, seed);
}

export function titlesOf({ parent, title }: Runnable): string[] {
  return parent ? [...titlesOf(parent), title] : [];
}

export function hasSkippedRows(test: Runnable): boolean {
  return state.rollups.get(test)?.hasSkipped === true;
}

/** Whether tests may have been left out, other than by `--rerun`. */
export function isNarrowRun(root: Suite, options: Options, choices: Choices | undefined): boolean {
  return (
    Boolean(options['grep'] ?? options['fgrep'] ?? choices?.at) ||
    hasOnly(root) ||
    new Selection(options).isNarrow ||
    (settings.optInTags.length > 0 && !choices?.rerun)
  );
}

/** Records the failures of a run as it ends. It forgets earlier ones only as far as it has shown them to be gone. */
export function keepFailures(runner: Runner, options: Options, choices: Choices | undefined): void {
  if (!(state.isAlways || choices) || options['dryRun']) return;
  const files = ((options['files'] ?? []) as string[]).map(fileKey);
  const ownFile = isInWorker(options) ? files[0] : undefined;
  const earlier = readFailures(ownFile);
  const isNarrow = isNarrowRun(runner.suite, options, choices);
  const failed = new Map<string, LastFailure[]>();
  const ran = new Set<string>();
  const fileOf = ({ file }: Runnable): string => ownFile ?? fileKey(file);
  const rowsOf = (test: Runnable, which: 'ran' | 'failed'): Titles[] =>
    state.rollups.get(test)?.[which].map((name) => [...titlesOf(test).slice(0, -1), name]) ?? [];

  runner.prependListener('fail', (failing) => {
    // That nothing was selected is no failure to rerun.
    if (runner.total === 0) return;
    const rows = rowsOf(failing, 'failed');
    const whole = titlesOf(failing).slice(0, failing.type === 'test' ? undefined : -1);
    const list = failed.get(fileOf(failing)) ?? [];
    failed.set(fileOf(failing), list);
    for (const titles of rows.length > 0 ? rows : [whole]) list.push({ titles, seed: state.seeds.get(failing) });
  });
  let ended = 0;
  if (earlier.size > 0) {
    runner.prependListener('test end', (test) => {
      ended++;
      for (const titles of [titlesOf(test), ...rowsOf(test, 'ran')]) ran.add(JSON.stringify([fileOf(test), titles]));
    });
  }
  runner.prependListener('end', () => {
    // By --bail, or by a hook that failed.
    const isCutShort = ended < runner.total;
    for (const file of new Set([...earlier.keys(), ...failed.keys()])) {
      const isWhole = !isNarrow && !isCutShort && (file === NO_FILE || files.includes(file));
      const left = isWhole
        ? []
        : (earlier.get(file) ?? []).filter(({ titles }) => !ran.has(JSON.stringify([file, titles])));
      const all = new Map([...left, ...(failed.get(file) ?? [])].map((one) => [JSON.stringify(one.titles), one]));
      if (isWhole || failed.has(file) || left.length < (earlier.get(file)?.length ?? 0))
        writeFailures(file, [...all.values()]);
    }
  });
}
