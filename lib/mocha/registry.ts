import { activeRun, refuse } from '../context/current.js';
import { settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import type { FeatureModel } from '../model/feature-model.js';
import type { SpecModel } from '../model/spec-model.js';
import { activity, failureOf } from '../run/failures/failure.js';
import { addLateFailure } from '../run/failures/late-failures.js';
import { clock } from '../support/clock.js';
import { processWide } from '../support/process-wide.js';
import type { Site } from '../support/site.js';
import { warn } from '../support/stderr.js';
import { compileFeature } from './compile.js';
import { failAtExit } from './guards/exit-code.js';
import { noteSuite } from './internals/notes.js';
import { probe, rootOf } from './internals/probe.js';
import type { Suite, SuiteConstructor, TestConstructor } from './mocha-types.js';
import { isLoading, observeLate } from './observe.js';
import { stateOf } from './roots.js';
import { dropEmptySuites } from './selecting/selection.js';
import { reportLeftoversAtExit, Session, sessionOf } from './session.js';
import { addTest, errorOfProblem } from './tests.js';

const TOO_LATE =
  'after Mocha had collected its tests, so it would never run. Declare it while the spec file loads: not in a test, ' +
  'in a hook, or after an await inside describe().';

/** The features of one root suite. A chain has no last call, so they are compiled when Mocha first counts its tests. */
class Registry {
  readonly features = new Map<Suite, () => FeatureModel>();
  readonly specs = new Map<Suite, () => SpecModel>();
  isSealed = false;
  #hasLoadedFile = false;

  constructor(root: Suite, Test: TestConstructor) {
    const seal = (): void => {
      if (this.isSealed) return;
      this.isSealed = true;
      this.#compile(root, sessionOf(root) ?? new Session(root, Test));
    };
    const total = root.total.bind(root);
    root.total = () => {
      if (!stateOf(root).options?.['delay']) seal();
      return total();
    };
    root.prependListener('run', seal);
    // One Mocha instance may load more files for a further run.
    root.on('pre-require', () => (this.isSealed = false));
    root.on('post-require', (_context, _file, mocha) => {
      this.#hasLoadedFile = true;
      observeLate(root, mocha);
    });
  }

  #compile(root: Suite, session: Session): void {
    const { selection } = session;
    selection.prune(root, session.suites);
    const kept = new Set(root.suites);
    const isKept = (suite: Suite): boolean => (suite.parent?.parent ? isKept(suite.parent) : kept.has(suite));
    const holdsFeature = (suite: Suite): boolean => this.features.has(suite) || suite.suites.some(holdsFeature);
    for (const [suite, finish] of this.specs) {
      const { problem, info } = finish();
      noteSuite(suite, 'spec', info);
      // Otherwise each feature in it reports the mistake.
      if (problem && !holdsFeature(suite))
        addTest(suite, new session.Test(info.name, () => Promise.reject(errorOfProblem(problem))));
    }
    for (const [suite, finish] of this.features) if (isKept(suite)) compileFeature(session, suite, finish());
    for (const suite of [...this.features.keys(), ...this.specs.keys()]) session.suites.add(suite);
    this.features.clear();
    this.specs.clear();
    if (selection.text === undefined && settings.optInTags.length === 0) return;
    dropEmptySuites(root);
    const error = !session.isWorker && root.tests.length + root.suites.length === 0 && selection.emptyRunError();
    if (error) throw error;
    if (!session.isWorker) for (const tag of selection.unknownTags()) warn(`No test has the tag "${tag}".`);
  }

  /** True if features were declared when no file was loading, and nothing came to run them. */
  get isStranded(): boolean {
    return !this.isSealed && !this.#hasLoadedFile;
  }
}

const state = processWide('registries', () => ({
  byRoot: new WeakMap<Suite, Registry>(),
  latest: undefined as Registry | undefined,
}));

function createRegistry(root: Suite, Test: TestConstructor): Registry {
  // A file that failed to load strands its features too, and has said why.
  if (!state.latest)
    failAtExit(() =>
      state.latest?.isStranded && !isLoading() && !process.exitCode ? `A feature was declared ${TOO_LATE}` : undefined,
    );
  state.byRoot.set(root, (state.latest = new Registry(root, Test)));
  return state.latest;
}

/** Makes the suite of a feature, whose model `finish` will give. `outer` is the suite of its spec. */
export function registerFeature(name: string, site: Site, outer: Suite | undefined, finish: () => FeatureModel): Suite {
  const [suite, registry] = createSuite('feature', name, site, outer);
  registry.features.set(suite, finish);
  return suite;
}

export function registerSpec(name: string, site: Site, outer: Suite | undefined, finish: () => SpecModel): Suite {
  const [suite, registry] = createSuite('spec', name, site, outer);
  registry.specs.set(suite, finish);
  return suite;
}

function createSuite(kind: string, name: string, site: Site, outer: Suite | undefined): [Suite, Registry] {
  const { parent: current, file, Test } = probe();
  const parent = outer ?? current;
  if (outer && rootOf(outer) !== rootOf(current)) {
    throw misuse(
      `The ${kind} "${name}" (${site.toString()}) was added to a spec that belongs to an earlier file, which has run already. ` +
        'Under --parallel or --watch, share a function that makes the spec, not the spec itself.',
    );
  }
  const root = rootOf(parent);
  const known = state.byRoot.get(root);
  if (known ? known.isSealed : (stateOf(root).progress?.hasBegun ?? hasStarted(root)))
    throw tooLate(`The ${kind} "${name}"`, site);
  settings.locked = true;
  const suite = (parent.constructor as unknown as SuiteConstructor).create(parent, name);
  suite.file = file;
  return [suite, known ?? createRegistry(root, Test)];
}

function hasStarted(suite: Suite): boolean {
  return suite.ctx._runnable !== undefined || suite.suites.some(hasStarted);
}

/** The error for a declaration that comes too late. Mocha would swallow it as a rejection, so that is watched for. */
export function tooLate(subject: string, site: Site): Error {
  const message = `${subject} (${site.toString()}) was declared ${TOO_LATE}`;
  if (activeRun()) return refuse(message);
  const error = misuse(message);
  const onRejection = (reason: unknown): void => {
    if (reason !== error) return;
    process.off('unhandledRejection', onRejection);
    addLateFailure(failureOf(error, activity('feature', 'a late declaration', site)));
    reportLeftoversAtExit();
  };
  process.on('unhandledRejection', onRejection);
  clock.setImmediate(() => process.off('unhandledRejection', onRejection));
  return error;
}
