import { AsyncLocalStorage } from 'node:async_hooks';

/** One attempt of `eventually`, as the code in it sees it. */
export interface PollAttempt {
  readonly poll: {
    isOver: boolean;
    /** Set by what has failed only to see the value that stands when the time is up. */
    wantsLast: boolean;
  };
  readonly outer: PollAttempt | undefined;
  /** True for the one more attempt that `wantsLast` asks for. */
  readonly isLast: boolean;
}

const attempts = new AsyncLocalStorage<PollAttempt>();

export function callingAttempt(): PollAttempt | undefined {
  const attempt = attempts.getStore();
  return attempt?.poll.isOver ? undefined : attempt;
}

export function asAttempt<T>(attempt: PollAttempt, action: () => T): T {
  return attempts.run(attempt, action);
}
