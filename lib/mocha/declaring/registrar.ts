import { activeIteration, recordMisuse } from '../../context/current.js';
import { listenTo } from '../../context/patches.js';
import { settings } from '../../context/settings.js';
import { misuse } from '../../model/errors.js';
import type { Registrar } from '../../model/registrar.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import type { Site } from '../../support/site.js';
import { reportLeftoversAtExit } from '../ending/exit-code.js';
import { atInsertionPoint, type InsertionPoint, markOnly, rootOf } from '../internals/insertion-point.js';
import { createFeatureSuite } from '../internals/lean-suites.js';
import { hasStarted } from '../internals/suite-tree.js';
import type { Suite, SuiteConstructor } from '../mocha-types.js';
import { existingContextOf } from '../run/run-context.js';
import { createRegistry, registries, type Registry, TOO_LATE } from './registry.js';

/** Makes a Mocha suite for each feature and spec, inside whichever `describe` is open. */
export const MOCHA_REGISTRAR: Registrar = createRegistrar(undefined);

interface Declaration {
  readonly kind: 'feature' | 'spec';
  readonly name: string;
  readonly site: Site;
  /** The suite of the spec that it is declared in, if there is one. */
  readonly specSuite: Suite | undefined;
}

function createRegistrar(specSuite: Suite | undefined): Registrar {
  return {
    addFeature(name, site, finish) {
      const declaration: Declaration = { kind: 'feature', name, site, specSuite };
      const { suite, registry } = atInsertionPoint((point) => createSuite(declaration, point));
      registry.features.set(suite, finish);
      return { file: suite.file, markOnly: () => markOnly(suite), inside: MOCHA_REGISTRAR };
    },
    addSpec(name, site, finish) {
      const declaration: Declaration = { kind: 'spec', name, site, specSuite };
      const { suite, registry } = atInsertionPoint((point) => createSuite(declaration, point));
      registry.specs.set(suite, finish);
      return { file: suite.file, markOnly: () => markOnly(suite), inside: createRegistrar(suite) };
    },
    tooLate,
  };
}

function createSuite(
  { kind, name, site, specSuite }: Declaration,
  point: InsertionPoint,
): { suite: Suite; registry: Registry } {
  const root = rootOf(point.parent);
  if (specSuite && rootOf(specSuite) !== root) {
    throw misuse(
      `The ${kind} "${name}" (${site.toString()}) was added to a spec that belongs to an earlier file, which has run already. ` +
        'Under --parallel or --watch, share a function that makes the spec, not the spec itself.',
    );
  }
  if (hasCollectedTests(root)) throw tooLate(`The ${kind} "${name}"`, site);
  settings.locked = true;

  const parent = specSuite ?? point.parent;
  const SuiteClass = parent.constructor as unknown as SuiteConstructor;
  const suite = kind === 'feature' ? createFeatureSuite(parent, name) : SuiteClass.create(parent, name);
  suite.file = point.file;
  const registry = registries.get(root) ?? createRegistry(root, point.Test);
  return { suite, registry };
}

function hasCollectedTests(root: Suite): boolean {
  const registry = registries.get(root);
  if (registry) return registry.isSealed;
  // With no registry, this is the root's first feature. The run's progress says whether the tests have begun. But if a
  // test was the first to import blockspec, no progress has been observed, so the suites themselves are checked.
  const progress = existingContextOf(root)?.progress;
  return progress ? progress.hasBegun : hasStarted(root);
}

/** Returns the error for a declaration that comes too late, for the caller to throw. */
function tooLate(subject: string, site: Site): Error {
  const message = `${subject} (${site.toString()}) was declared ${TOO_LATE}`;
  if (activeIteration()) return recordMisuse(message);
  const error = misuse(message);
  failRunIfUnhandled(error, site);
  return error;
}

/**
 * In async code, the error becomes an unhandled rejection, which Mocha would swallow. Node reports such a rejection
 * before the next turn of the event loop, so this listens for only that long.
 */
function failRunIfUnhandled(error: Error, site: Site): void {
  const stopListening = listenTo('rejection', (reason: unknown) => {
    if (reason !== error) return;
    stopListening();
    addLateFailure(failureOf(error, createActivity('feature', 'a late declaration', site)));
    reportLeftoversAtExit();
  });
  setImmediate(stopListening);
}
