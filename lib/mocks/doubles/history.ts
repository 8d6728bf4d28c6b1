import type { SinonSpy } from 'sinon';
import { callingCondition } from '../../conditions/condition-call.js';
import { activeIteration, areCallsUncounted, type RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { settings } from '../../context/settings.js';
import { tryOr } from '../../support/functions.js';
import { userSite } from '../../support/site.js';
import type { DoubleState } from '../declaring/double-state.js';

// sinon keeps a double's calls for good, so one that tests share can pass on the calls of an earlier test.

/** What reads a spy's calls. */
const READS =
  /^(?:(?:not|never|always)?[cC]alled\w*|always(?:Threw|Returned)|callCount|getCalls?|(?:first|second|third|last)Call|(?:first|last)Arg|args|thisValues|returnValues|exceptions|threw|returned)$/;

/** Times on the steady clock. The doubles that were made before `madeBefore` forget the calls from before `at`. */
const turnover = { at: -1, madeBefore: -1, lastEnd: -1, stepwise: undefined as object | undefined };

export function noteIterationStart(run: RunningIteration): void {
  if (!settings.forgetCalls) return;
  const { stepwise } = run;
  if (!stepwise || stepwise !== turnover.stepwise)
    Object.assign(turnover, { at: run.startedAt, madeBefore: turnover.lastEnd });
  turnover.stepwise = stepwise;
}

export function noteIterationEnd({ endedAt }: RunningIteration): void {
  turnover.lastEnd = endedAt;
}

/** The calls of one method. It forgets them when it is next used, so nothing need keep a list of all doubles. */
export class History {
  readonly #spy: SinonSpy;
  readonly #double: DoubleState;
  #turnover = turnover.at;
  #isShortened = false;
  /** The starts of the first and the last iteration that made one of its calls. */
  #first: number | undefined;
  #last: number | undefined;

  constructor(spy: SinonSpy, double: DoubleState) {
    this.#spy = spy;
    this.#double = double;
  }

  beforeCall(): void {
    this.#catchUp();
    this.#last = activeIteration()?.startedAt;
    this.#first ??= this.#last;
  }

  beforeRead(key: PropertyKey): void {
    if (typeof key !== 'string' || !READS.test(key)) return;
    this.#catchUp();
    if (areCallsUncounted()) return;
    const [run, call, { displayName }] = [activeIteration(), callingCondition(), this.#spy as { displayName?: string }];
    if (!run && this.#isShortened) {
      const message = (): string =>
        `The calls of ${displayName} were read outside an iteration, but with forgetCalls it has only the latest iteration's. Check them in a feature, or keep a list of your own.`;
      raiseDoubt({ name: 'forgotten-calls', site: userSite(), message });
    }
    const caller = key.startsWith('last') ? this.#last : this.#first;
    if (!run || !call || (caller ?? run.startedAt) === run.startedAt || run.stepwise) return;
    const message = (): string =>
      `The condition passed after reading the calls of ${displayName}, which include those of an earlier iteration. Make the double ` +
      'in setup, check it with interactions(...), or set configure({ forgetCalls: true }).';
    call.doubts ??= [{ name: 'shared-history', message }];
  }

  #catchUp(): void {
    const spy = this.#spy;
    if (this.#turnover !== turnover.at && this.#double.madeAt < turnover.madeBefore && spy.called) {
      // sinon refuses while a call is under way.
      tryOr(() => spy.resetHistory(), undefined);
      this.#isShortened = true;
    }
    this.#turnover = turnover.at;
    if (!spy.called) this.#first = this.#last = undefined;
  }
}
