import { inherited, nearest } from '../model/modifiers.js';
import type { SpecModel } from '../model/spec.js';
import { audienceOf } from '../run/audience.js';
import type { Failure } from '../run/failure.js';
import { accountOf, tellAccount } from '../run/failure-message.js';
import { addLateFailure, takeLateFailures } from '../run/late-failures.js';
import { Lifetime } from '../run/lifetime.js';
import { shared } from '../support/shared.js';
import { failAtExit } from './exit-code.js';
import { addClosingHook, addFirstHook } from './hooks.js';
import { Selection } from './selection.js';
import { leanTests, type MakeTest } from './speed.js';
import { catchExceptions, catchRejections } from './strays.js';
import type { MochaInstance, Suite, TestConstructor } from './types.js';
import { acquireFromHost } from './workers/client.js';
import { HOST_VARIABLE } from './workers/protocol.js';

const roots = shared('sessions', () => new WeakSet<Suite>());

export function hasSession(root: Suite): boolean {
  return roots.has(root);
}

/** One run of a root suite: the whole run, or under --parallel one file. */
export class Session {
  readonly Test: TestConstructor;
  readonly makeLeanTest: MakeTest;
  readonly isWorker: boolean;
  readonly selection: Selection;
  /** Skipped tests that Mocha has reported, and listeners have not yet heard of. */
  readonly dueSkips: (() => Promise<readonly Failure[]>)[] = [];
  readonly #lifetime: Lifetime;
  readonly #specLifetimes = new Map<SpecModel, Lifetime>();

  constructor(root: Suite, Test: TestConstructor, mocha: MochaInstance | undefined) {
    roots.add(root);
    this.Test = Test;
    this.makeLeanTest = leanTests(Test);
    this.isWorker = mocha?.isWorker === true;
    this.selection = new Selection(mocha?.options);
    const audience = audienceOf([]);
    const run = { kind: 'run', info: { parallel: false }, audience, timeout: () => root.timeout() } as const;
    // A worker sees one file at a time, so the run's events and resources belong to the main process.
    this.#lifetime = new Lifetime(
      this.isWorker
        ? { ...run, audience: () => ({ ...audience(), runStarted: [], runFinished: [] }), remote: acquireFromHost }
        : run,
    );
    if (this.isWorker && audience().runStarted.length + audience().runFinished.length > 0) warnOfUnheardEvents();

    let releaseExceptions: (() => void) | undefined;
    addFirstHook(root, 'beforeAll', 'blockspec', async () => {
      catchRejections();
      if (!mocha?.options['allowUncaught']) releaseExceptions = catchExceptions();
      await this.#lifetime.enter();
    });
    addFirstHook(root, 'afterAll', 'blockspec', async () => {
      await this.announceSkips();
      (await this.#lifetime.close()).forEach(addLateFailure);
    });
    addClosingHook(root, 'failures outside any test', async () => {
      releaseExceptions?.();
      return takeLateFailures();
    });
    reportLeftoversAtExit();
  }

  /** The lifetime of `spec`, whose suite is `suite`; with no spec, that of the run. */
  lifetimeOf(spec: SpecModel | undefined, suite: Suite | undefined): Lifetime {
    if (!spec || !suite) return this.#lifetime;
    const known = this.#specLifetimes.get(spec);
    if (known) return known;
    const { info, site, modifiers } = spec;
    const lifetime: Lifetime = new Lifetime(
      {
        kind: 'spec',
        info,
        site,
        modifiers,
        spec,
        audience: audienceOf(inherited(spec, 'subscribers')),
        timeout: () => nearest(spec, 'timeout') ?? suite.timeout(),
        arrangeClose: () => addClosingHook(suite, 'end of the spec', () => lifetime.close()),
      },
      this.lifetimeOf(spec.outer, suite.parent),
    );
    this.#specLifetimes.set(spec, lifetime);
    return lifetime;
  }

  /** Mocha reports a pending test without waiting, so listeners hear of it at the next chance. */
  async announceSkips(): Promise<void> {
    for (const announce of this.dueSkips.splice(0)) (await announce()).forEach(addLateFailure);
  }
}

function warnOfUnheardEvents(): void {
  if (process.env[HOST_VARIABLE]) return;
  const advice =
    'Under --parallel, runStarted and runFinished fire only with --require blockspec/plugin, for listeners in a --require module.';
  shared('unheardEvents', () => process.stderr.write(`blockspec: ${advice}\n`));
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
