// `.lock(name)` keeps work apart under --parallel. A worker asks for all the locks that it will need at once, and never
// while it holds one. So locks cannot deadlock.

import { interruptionError, isInterrupted } from '../../context/interruption.js';
import type { AddOn, RunContext, RunHooks } from '../../mocha/add-on.js';
import { askAndHold, type Connection, requireLink } from '../../mocha/workers/link.js';
import type { FeatureModel } from '../../model/feature-model.js';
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

function workerHooks(run: RunContext): RunHooks {
  const heldBySpec = new Map<Model, Connection>();

  async function lockSpec(spec: SpecModel): Promise<Failure[]> {
    const specAndContents = [...run.models.values()].filter((model) => holderOf(model) === spec);
    const names = specAndContents.flatMap(({ modifiers }) => modifiers.locks ?? []);
    try {
      const line = await waitForLocks(names);
      heldBySpec.set(spec, line);
      return [];
    } catch (error) {
      return [failureOf(error, fixtureActivity('lock', 'the wait for a lock', spec.site))];
    }
  }

  return {
    specOpening: (spec) => (holderOf(spec) === spec ? lockSpec(spec) : undefined),
    suiteClosed: (model) => heldBySpec.get(model)?.close(),
    featureStarting: ({ model }) => (holderOf(model) === model ? lockEachAttempt(model) : undefined),
  };
}

/** The outermost spec or feature with a lock holds its own locks, and those of all that is in it. */
function holderOf(model: Model): Model | undefined {
  return [...specsAround(model.outer), model].find(({ modifiers }) => modifiers.locks);
}

function lockEachAttempt({ modifiers }: FeatureModel): FeatureHooks {
  return {
    *aroundAttempt(iteration, proceed) {
      let line: Connection | undefined;
      try {
        line = yield* awaited(waitForLocks(modifiers.locks ?? []));
      } catch (error) {
        iteration.fail(error);
      }
      try {
        yield* proceed(iteration);
      } finally {
        line?.close();
      }
    },
  };
}

/** The locks are held until the line is closed. */
async function waitForLocks(names: readonly string[]): Promise<Connection> {
  requireLink('.lock()');
  const [, line] = await askAndHold('lock', [...new Set(names)]);
  return line;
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
