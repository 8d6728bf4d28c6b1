// Lets code find out whether it runs inside `eventually`, which polls a condition until it holds or the time is up.

import { AsyncLocalStorage } from 'node:async_hooks';

/** One call of `eventually`. */
interface Poll {
  isOver: boolean;
  /**
   * Asks for one more attempt when the time is up. A snapshot that is about to be written sets this flag, and fails
   * every attempt but that last one. So the snapshot stores the final value, and not the first.
   */
  wantsFinalAttempt: boolean;
}

/** One attempt of `eventually`: one call of its condition. */
export interface PollAttempt {
  readonly poll: Poll;
  /** If this `eventually` runs inside another, the attempt of the outer one. */
  readonly outer: PollAttempt | undefined;
  /** True for the extra attempt that `wantsFinalAttempt` asks for. */
  readonly isLast: boolean;
}

const attempts = new AsyncLocalStorage<PollAttempt>();

/** The attempt that started the running code, unless its `eventually` has ended. */
export function callingAttempt(): PollAttempt | undefined {
  const attempt = attempts.getStore();
  return attempt?.poll.isOver ? undefined : attempt;
}

/** Runs `action` so that whatever it starts is traced to `attempt`. */
export function asAttempt<T>(attempt: PollAttempt, action: () => T): T {
  return attempts.run(attempt, action);
}
