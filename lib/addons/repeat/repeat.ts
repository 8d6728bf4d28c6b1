import { runRepeatedly } from '../../mocha/internals/repeating.js';
import type { Runner, Test } from '../../mocha/mocha-types.js';
import { stateOf } from '../../mocha/run/roots.js';
import { tryOr } from '../../support/functions.js';
import { defineHidden } from '../../support/objects.js';
import { isObject } from '../../support/type-guards.js';
import { grouped } from '../../support/words.js';

/** `option` is `--repeat`, which goes before any modifier. */
export function repeatTests(runner: Runner, option: number | undefined): void {
  const { repeats } = stateOf(runner.suite);
  if (option === undefined && !repeats) return;
  const timesOf = ({ parent }: Test): number => option ?? (parent && repeats?.get(parent)) ?? 1;
  runRepeatedly(runner, timesOf, (error, time, times) =>
    withRemark(error, `This was time ${grouped(time)} of ${grouped(times)}.`),
  );
}

/** Mocha prints the start of the stack in place of the message. */
function withRemark(error: unknown, remark: string): unknown {
  const { message, stack } = (isObject(error) ? error : {}) as Partial<Error>;
  if (typeof message !== 'string') return error;
  const longer = `${message}\n\n${remark}`;
  tryOr(() => defineHidden(error as object, 'message', longer), undefined);
  if (typeof stack === 'string' && message)
    tryOr(
      () =>
        defineHidden(
          error as object,
          'stack',
          stack.replace(message, () => longer),
        ),
      undefined,
    );
  return error;
}
