import { isReference } from '../../support/kinds.js';
import { orElse } from '../../support/or-else.js';
import { processWide } from '../../support/process-wide.js';
import { grouped } from '../../text/words.js';
import { runRepeatedly } from '../internals/repeating.js';
import type { Runner, Suite, Test } from '../mocha-types.js';

const repeats = processWide('repeats', () => ({
  bySuite: new WeakMap<Suite, number>(),
  isUsed: false,
  option: undefined as number | undefined,
}));

/** For a feature with `.repeat()`. */
export function noteRepeats(suite: Suite, times: number): void {
  repeats.bySuite.set(suite, times);
  repeats.isUsed = true;
}

/** `option` is `--repeat`, which goes before any modifier. */
export function repeatTests(runner: Runner, option: number | undefined): void {
  repeats.option = option;
  if (option === undefined && !repeats.isUsed) return;
  runRepeatedly(runner, timesOf, (error, time, times) =>
    withRemark(error, `This was time ${grouped(time)} of ${grouped(times)}.`),
  );
}

function timesOf({ parent }: Test): number {
  return repeats.option ?? (parent && repeats.bySuite.get(parent)) ?? 1;
}

export function isRepeated(test: Test): boolean {
  return timesOf(test) > 1;
}

/** Mocha prints the start of the stack in place of the message. */
function withRemark(error: unknown, remark: string): unknown {
  const { message, stack } = (isReference(error) ? error : {}) as Partial<Error>;
  if (typeof message !== 'string') return error;
  const longer = `${message}\n\n${remark}`;
  const define = (key: string, value: unknown): unknown =>
    orElse(() => Object.defineProperty(error, key, { value, writable: true, configurable: true }), undefined);
  define('message', longer);
  if (typeof stack === 'string' && message)
    define(
      'stack',
      stack.replace(message, () => longer),
    );
  return error;
}
