// `--repeat=N` and `.repeat(n)` run a test up to that many times, and stop at its first failure.

import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { runRepeatedly } from '../../mocha/internals/around-tests.js';
import type { Runner, Test } from '../../mocha/mocha-types.js';
import { isFeature } from '../../model/feature-model.js';
import { nearest } from '../../model/modifiers.js';
import { tryOr } from '../../support/functions.js';
import { defineHidden } from '../../support/objects.js';
import { isObject } from '../../support/type-guards.js';
import { formatNumber } from '../../support/words.js';
import { checkValue, TIMES } from '../../values/check-options.js';

declare module '../../model/modifiers.js' {
  interface Modifiers {
    repeat?: number;
  }
}

export const repeat: AddOn = {
  options: {
    repeat: {
      form: { pattern: /^[1-9]\d{0,8}$/, example: 'a whole number from 1, such as --repeat=20' },
      isKeptForRerun: true,
    },
  },

  modifiers: {
    repeat(modifiers, [times]) {
      modifiers.repeat = checkValue('.repeat()', times, TIMES);
    },
  },

  attach(run) {
    if (run.role === 'main') return undefined;
    return {
      runStarted(runner) {
        // Under --delay, the features are there only when the run starts.
        runner.prependListener('start', () => repeatTests(run, runner));
      },
    };
  },
};

function repeatTests(run: RunContext, runner: Runner): void {
  const option = run.options['repeat'];
  const hasModifier = [...run.models.values()].some(({ modifiers }) => modifiers.repeat);
  if (option === undefined && !hasModifier) return;
  const timesOf = ({ parent }: Test): number => {
    if (option !== undefined) return Number(option);
    const model = parent && run.models.get(parent);
    if (!isFeature(model)) return 1;
    return nearest(model, 'repeat') ?? 1;
  };
  runRepeatedly(runner, timesOf, (error, time, times) => {
    addToMessage(error, `This was time ${formatNumber(time)} of ${formatNumber(times)}.`);
    return error;
  });
}

/**
 * Mocha prints the message as it appears in the error's stack, so the remark is added to both `message` and `stack`. A
 * frozen error stays as it is.
 */
function addToMessage(error: unknown, remark: string): void {
  if (!isObject(error)) return;
  const { message, stack } = error as Partial<Error>;
  if (typeof message !== 'string') return;
  const longer = `${message}\n\n${remark}`;
  tryOr(() => defineHidden(error, 'message', longer), undefined);
  if (typeof stack !== 'string' || message === '') return;
  // The replacement is a function, so that a `$` in the message has no special meaning.
  const longerStack = stack.replace(message, () => longer);
  tryOr(() => defineHidden(error, 'stack', longerStack), undefined);
}
