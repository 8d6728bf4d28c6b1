import { raiseDoubt, raiseDoubtsIfEqual } from '../../context/doubts.js';
import { isCatchAll } from '../../mocks/matchers.js';
import { errorKindOf, failedCheck } from '../../model/errors.js';
import { defineHidden } from '../../support/objects.js';
import { isFunction } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { allDifferences } from '../../values/comparing/difference.js';
import { everyDifferenceOf } from '../../values/comparing/equality.js';
import { isDouble } from '../../values/describing/doubles.js';
import { describeError, messageOf, nameOf } from '../../values/printing/error-text.js';
import { isError, show } from '../../values/printing/print.js';
import {
  describeExpectation,
  explainLookalike,
  fitsClassAndMessage,
  type ThrowExpectation,
} from './throw-expectation.js';

/** Matches errors such as `TypeError: cart.ad is not a function`. */
const TYPO_ERROR = /^(?:Type|Reference)Error: .* is not (?:a function|a constructor|defined)$/;

/** The check of a `thrown` or `notThrown` clause, for one iteration. */
export class ThrowCheck {
  /** It is `undefined` if no exception is expected. */
  readonly #expectation: ThrowExpectation | undefined;
  readonly #describeClause: () => string;
  /** Whether the `when` has thrown the expected error. */
  hasCaught = false;

  /** `describeClause` names the clause's block, for a message. */
  constructor(expectation: ThrowExpectation | undefined, describeClause: () => string) {
    this.#expectation = expectation;
    this.#describeClause = describeClause;
  }

  /**
   * Judges what the `when` threw. For an expected error, it sets `hasCaught` and returns `undefined`. For any other, it
   * returns the error that the iteration is to fail with.
   */
  judgeError(error: unknown): unknown {
    // Our own errors, and the `ExpectationError` of a sinon mock, are failures of the test. The code under test did not
    // throw them.
    if (errorKindOf(error) || nameOf(error) === 'ExpectationError') return error;
    const expectation = this.#expectation;
    if (!expectation) return this.#wrongErrorFailure(error, undefined);
    if (!fitsClassAndMessage(error, expectation))
      return this.#wrongErrorFailure(error, explainLookalike(error, expectation));
    try {
      const miss = explainMiss(error, expectation);
      if (miss !== undefined) return this.#wrongErrorFailure(error, miss);
    } catch (problem) {
      if (errorKindOf(problem) === 'misuse') return problem;
      return this.#wrongErrorFailure(error, `It could not be compared: ${describeError(problem)}`);
    }
    this.hasCaught = true;
    if (acceptsAnyError(expectation)) doubtIfTypo(error);
    return undefined;
  }

  /** Throws if an exception was expected, and none came. `result` is the value of the `when`. */
  verify(result: unknown): void {
    if (!this.#expectation || this.hasCaught) return;
    const isUncalledFunction = isFunction(result) && !isDouble(result);
    const hint =
      isUncalledFunction && 'The when gave a function, which nothing calls. Make the call in the when itself.';
    const heading = `Expected ${describeExpectation(this.#expectation)}, but nothing was thrown.`;
    throw failedCheck('condition', paragraphs(heading, hint));
  }

  #wrongErrorFailure(error: unknown, hint: string | undefined): Error {
    const expectation = this.#expectation;
    const actual = isError(error) ? describeError(error) : show(error, 400);
    const expected = expectation ? describeExpectation(expectation) : 'no exception';
    const message = paragraphs(
      `Expected ${expected}, but the when threw:`,
      indent(actual),
      hint,
      `That was declared in ${this.#describeClause()}.`,
    );
    const failure = failedCheck('condition', message);
    if (isError(error)) defineHidden(failure, 'cause', error);
    return failure;
  }
}

/** Returns `undefined` if every matcher accepts the error. */
function explainMiss(error: unknown, { matchers }: ThrowExpectation): string | undefined {
  const differences = matchers
    .map((matcher) => raiseDoubtsIfEqual(() => everyDifferenceOf(matcher, error)))
    .filter((difference) => difference !== undefined)
    .flatMap(allDifferences);
  if (differences.length === 0) return undefined;
  return differences.map((difference) => describeDifference('the error', difference)).join('\n');
}

function acceptsAnyError({ classOrObject, message, matchers }: ThrowExpectation): boolean {
  return (
    message === undefined && matchers.every(isCatchAll) && (classOrObject === undefined || classOrObject === Error)
  );
}

function doubtIfTypo(error: unknown): void {
  if (!TYPO_ERROR.test(`${nameOf(error)}: ${messageOf(error)}`)) return;
  const message = (): string =>
    `thrown() took "${messageOf(error)}", which looks like a typo. Give it the class or the message that you expect.`;
  raiseDoubt({ name: 'thrown-by-typo', message });
}
