// `.lock(name)` keeps work apart under --parallel. A worker asks for all the locks that it will need at once, and never
// while it holds one. So locks cannot deadlock.

import { interruptionError, isInterrupted } from '../../context/interruption.js';
import type { AddOn, RunContext, RunHooks } from '../../mocha/add-on.js';
import { aroundEachHooks, hasEachHooks } from '../../mocha/internals/around-hooks.js';
import type { Runner, Suite, Test } from '../../mocha/mocha-types.js';
import { askAndHold, type Connection, requireLink } from '../../mocha/workers/link.js';
import { type FeatureModel, isFeature } from '../../model/feature-model.js';
import { type SpecModel, specsAround } from '../../model/spec-model.js';
import { type Failure, failureOf, fixtureActivity } from '../../runner/failures/failure.js';
import type { FeatureHooks } from '../../runner/rows/feature-hooks.js';
import { awaited } from '../../support/routine.js';
import { checkValue, NAME } from '../../values/check-options.js';

declare module '../../model/modifiers.js' {
  interface Modifiers {
    locks?: string[];
  }
}

export const locks: AddOn = {
  modifiers: {
    lock(modifiers, args: unknown[]) {
      // With no argument, `undefined` is checked, so that the error says what is missing.
      const names = args.length > 0 ? args : [undefined];
      modifiers.locks ??= [];
      for (const name of names) modifiers.locks.push(checkValue('.lock()', name as string, NAME));
    },
  },

  attach(run) {
    if (run.role === 'main') return { requests: { lock: grantLocks } };
    return run.role === 'worker' ? workerHooks(run) : undefined;
  },
};

type Model = SpecModel | FeatureModel;

/** A request for locks that has been answered. */
type Grant = { readonly line: Connection; readonly error?: never } | { readonly line?: never; readonly error: unknown };

function workerHooks(run: RunContext): RunHooks {
  /** A spec is here until it ends. A feature is here while one of its tests runs, if that test has hooks. */
  const grants = new Map<Model, Grant>();

  async function acquire(holder: Model): Promise<Grant> {
    const grant = grants.get(holder) ?? (await requestLocks(namesHeldBy(holder, run)));
    grants.set(holder, grant);
    return grant;
  }

  function release(holder: Model | undefined): void {
    if (!holder) return;
    grants.get(holder)?.line?.close();
    grants.delete(holder);
  }

  async function lockSpec(spec: SpecModel): Promise<Failure[]> {
    const { line, error } = await acquire(spec);
    return line ? [] : [failureOf(error, fixtureActivity('lock', 'the wait for a lock', spec.site))];
  }

  function lockAroundHooks(runner: Runner): void {
    const modelOf = ({ parent }: Test): Model | undefined => parent && run.models.get(parent);
    aroundEachHooks(runner, {
      before(test) {
        const model = modelOf(test);
        const holder = model && holderOf(model);
        if (!holder || !hasEachHooks(test)) return undefined;
        return acquire(holder).then(({ line }) => line !== undefined);
      },
      after: (test) => release(modelOf(test)),
    });
    // After a hook has failed, Mocha leaves the suite. A spec may then end without ever having opened.
    runner.on('suite end', (suite) => release(run.models.get(suite as unknown as Suite)));
  }

  return {
    runStarted: lockAroundHooks,
    specOpening: (spec) => (holderOf(spec) === spec ? lockSpec(spec) : undefined),
    suiteClosed: release,
    featureStarting: ({ model }) => (holderOf(model) === model ? lockEachAttempt(model, grants) : undefined),
  };
}

function namesHeldBy(holder: Model, run: RunContext): string[] {
  if (isFeature(holder)) return holder.modifiers.locks ?? [];
  const holderAndContents = [...run.models.values()].filter((model) => holderOf(model) === holder);
  return holderAndContents.flatMap(({ modifiers }) => modifiers.locks ?? []);
}

/** The outermost spec or feature with a lock holds its own locks, and those of all that is in it. */
function holderOf(model: Model): Model | undefined {
  return [...specsAround(model.outer), model].find(({ modifiers }) => modifiers.locks);
}

function lockEachAttempt(feature: FeatureModel, grants: ReadonlyMap<Model, Grant>): FeatureHooks {
  return {
    *aroundAttempt(iteration, proceed) {
      const grantOfTest = grants.get(feature);
      const grant = grantOfTest ?? (yield* awaited(requestLocks(feature.modifiers.locks ?? [])));
      if (!grant.line) iteration.fail(grant.error);
      try {
        yield* proceed(iteration);
      } finally {
        if (!grantOfTest) grant.line?.close();
      }
    },
  };
}

/** The locks are held until the line is closed. This never rejects, because an error must fail a test, and not a hook. */
async function requestLocks(names: readonly string[]): Promise<Grant> {
  try {
    requireLink('.lock()');
    const [, line] = await askAndHold('lock', [...new Set(names)]);
    return { line };
  } catch (error) {
    return { error };
  }
}

/** In the main process: for each name, a promise that resolves when the last worker that asked for it has let go. */
const releases = new Map<string, Promise<unknown>>();

/** Each request waits for all that came before it, so none waits for ever. */
async function grantLocks(names: readonly string[], line: Connection): Promise<void> {
  const earlierReleases = names.map((name) => releases.get(name)).filter((release) => release !== undefined);
  const turn = Promise.all(earlierReleases);
  const release = turn.then(() => line.closed);
  for (const name of names) releases.set(name, release);
  await turn;
  // The holder may have let go because of an interruption, of which the next worker has not yet heard.
  if (isInterrupted()) throw interruptionError();
}
