import { activeIteration, recordMisuse } from '../../context/current.js';
import { listenTo } from '../../context/patches.js';
import { settings } from '../../context/settings.js';
import { misuse } from '../../model/errors.js';
import type { Registrar } from '../../model/registrar.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import type { Site } from '../../support/site.js';
import { atInsertionPoint, type InsertionPoint, markOnly, rootOf } from '../internals/insertion-point.js';
import { hasStarted } from '../internals/suite-tree.js';
import type { Suite, SuiteConstructor } from '../mocha-types.js';
import { reportLeftoversAtExit } from '../run/exit-code.js';
import { existingContextOf } from '../run/run-context.js';
import { createRegistry, registries, type Registry, TOO_LATE } from './registry.js';

/** Gives each feature and spec a Mocha suite, inside whichever `describe` is open. */
export const MOCHA_REGISTRAR: Registrar = registrarIn(undefined);

/** `outer` is the suite of a spec. */
function registrarIn(outer: Suite | undefined): Registrar {
  return {
    addFeature(name, site, finish) {
      const [suite, registry] = atInsertionPoint((position) => createSuite('feature', name, site, outer, position));
      registry.features.set(suite, finish);
      return { file: suite.file, markOnly: () => markOnly(suite), inside: MOCHA_REGISTRAR };
    },
    addSpec(name, site, finish) {
      const [suite, registry] = atInsertionPoint((position) => createSuite('spec', name, site, outer, position));
      registry.specs.set(suite, finish);
      return { file: suite.file, markOnly: () => markOnly(suite), inside: registrarIn(suite) };
    },
    tooLate,
  };
}

function createSuite(
  kind: string,
  name: string,
  site: Site,
  outer: Suite | undefined,
  { parent: current, file, Test }: InsertionPoint,
): [Suite, Registry] {
  const parent = outer ?? current;
  if (outer && rootOf(outer) !== rootOf(current)) {
    throw misuse(
      `The ${kind} "${name}" (${site.toString()}) was added to a spec that belongs to an earlier file, which has run already. ` +
        'Under --parallel or --watch, share a function that makes the spec, not the spec itself.',
    );
  }
  const root = rootOf(parent);
  const known = registries.get(root);
  if (known ? known.isSealed : (existingContextOf(root)?.progress?.hasBegun ?? hasStarted(root)))
    throw tooLate(`The ${kind} "${name}"`, site);
  settings.locked = true;
  const suite = (parent.constructor as unknown as SuiteConstructor).create(parent, name);
  suite.file = file;
  return [suite, known ?? createRegistry(root, Test)];
}

/** The error for a declaration that comes too late. Mocha would swallow it as a rejection, so that is watched for. */
function tooLate(subject: string, site: Site): Error {
  const message = `${subject} (${site.toString()}) was declared ${TOO_LATE}`;
  if (activeIteration()) return recordMisuse(message);
  const error = misuse(message);
  const stop = listenTo('rejection', (reason: unknown) => {
    if (reason !== error) return;
    stop();
    addLateFailure(failureOf(error, createActivity('feature', 'a late declaration', site)));
    reportLeftoversAtExit();
  });
  setImmediate(stop);
  return error;
}
