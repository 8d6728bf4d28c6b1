import { audienceOf } from '../run/audience.js';
import type { Failure } from '../run/failure.js';
import { accountOf, tellAccount } from '../run/failure-message.js';
import { addLateFailure, takeLateFailures } from '../run/late-failures.js';
import { Lifetime } from '../run/lifetime.js';
import { shared } from '../support/shared.js';
import { failAtExit } from './exit-code.js';
import { addClosingHook, addFirstHook } from './hooks.js';
import { catchExceptions, catchRejections } from './strays.js';
import type { MochaInstance, Suite, TestConstructor } from './types.js';

/** One run of a root suite: the whole run, or under --parallel one file. */
export class Session {
  readonly root: Suite;
  readonly Test: TestConstructor;
  readonly lifetime: Lifetime;
  /** Skipped tests that Mocha has reported, and listeners have not yet heard of. */
  readonly dueSkips: (() => Promise<readonly Failure[]>)[] = [];

  constructor(root: Suite, Test: TestConstructor, mocha: MochaInstance | undefined) {
    this.root = root;
    this.Test = Test;
    const audience = audienceOf([]);
    this.lifetime = new Lifetime({ kind: 'run', info: { parallel: false }, site: undefined, audience }, undefined);
    // A worker sees one file at a time, and cannot tell where the run starts or ends.
    if (mocha?.isWorker) this.lifetime.isOpen = true;

    let releaseExceptions: (() => void) | undefined;
    addFirstHook(root, 'beforeAll', 'blockspec', async () => {
      catchRejections();
      if (!mocha?.options['allowUncaught']) releaseExceptions = catchExceptions();
      if (!this.lifetime.isOpen) await this.lifetime.open(root.timeout());
    });
    addFirstHook(root, 'afterAll', 'blockspec', async () => {
      await this.announceSkips();
      (await this.lifetime.close()).forEach(addLateFailure);
    });
    addClosingHook(root, 'failures outside any test', async () => {
      releaseExceptions?.();
      return takeLateFailures();
    });
    reportLeftoversAtExit();
  }

  /** Mocha reports a pending test without waiting, so listeners hear of it at the next chance. */
  async announceSkips(): Promise<void> {
    for (const announce of this.dueSkips.splice(0)) (await announce()).forEach(addLateFailure);
  }
}

/** For late failures that come after the last hook. */
export function reportLeftoversAtExit(): void {
  shared('leftovers', () =>
    failAtExit(() => {
      const account = accountOf(takeLateFailures());
      return account && tellAccount(account);
    }),
  );
}
