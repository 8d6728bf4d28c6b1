import { askAndHold, type Line, needLink } from '../../mocha/workers/link.js';
import type { FeatureModel } from '../../model/feature-model.js';
import { type SpecModel, specsAround } from '../../model/spec-model.js';
import type { Lock } from '../../runner/lifetimes/lifetime.js';
import { getOrCreate } from '../../support/collections.js';

// A worker asks for all the locks that it will need at once, and never while it holds one. So locks cannot deadlock.

/** For each spec that has a lock, its own and those of all that is in it. */
const heldBySpec = new WeakMap<SpecModel, Set<string>>();

/** In a worker: how a feature or spec gets its locks, unless it has none or a spec around it holds them. */
export function lockFor(model: SpecModel | FeatureModel): Lock | undefined {
  const { locks } = model.modifiers;
  if (!locks) return undefined;
  const holder = specsAround(model.outer).find(({ modifiers }) => modifiers.locks);
  const names =
    'blocks' in model && !holder
      ? new Set<string>()
      : getOrCreate(heldBySpec, holder ?? (model as SpecModel), () => new Set());
  for (const name of locks) names.add(name);
  if (holder) return undefined;
  return async () => {
    needLink('.lock()');
    const [, line] = await askAndHold('lock', [...names]);
    return () => line.close();
  };
}

/** In the main process: for each name, when the last worker that asked for it will have let go. */
const released = new Map<string, Promise<unknown>>();

/** Each waits for all who asked before it, so none waits for ever. */
export async function grantLocks(names: readonly string[], line: Line): Promise<void> {
  const turn = Promise.all(names.flatMap((name) => released.get(name) ?? []));
  const over = turn.then(() => line.closed);
  for (const name of names) released.set(name, over);
  await turn;
}
