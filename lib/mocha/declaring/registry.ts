import { dropEmptySuites } from '../../addons/select/selection.js';
import { keepBadTables, untoldBadTables } from '../../context/bad-tables.js';
import { isLoading, perRun } from '../../context/run.js';
import { settings } from '../../context/settings.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { SpecModel } from '../../model/spec-model.js';
import { warn } from '../../support/stderr.js';
import { beforeCount } from '../internals/suite-tree.js';
import type { Suite, TestConstructor } from '../mocha-types.js';
import { failAtExit } from '../run/exit-code.js';
import { observeLate } from '../run/observe.js';
import { stateOf } from '../run/roots.js';
import { compileFeature } from '../tests/compile.js';
import { Session, sessions } from '../tests/session.js';
import { findTestWrapper } from '../tests/test-wrapper.js';
import { addTest, errorOfProblem } from '../tests/tests.js';
import { noteSuite } from '../workers/notes.js';

export const TOO_LATE =
  'after Mocha had collected its tests, so it would never run. Declare it while the spec file loads: not in a test, ' +
  'in a hook, or after an await inside describe().';

/** The features of one root suite. A chain has no last call, so they are compiled when Mocha first counts its tests. */
export class Registry {
  readonly features = new Map<Suite, () => FeatureModel>();
  readonly specs = new Map<Suite, () => SpecModel>();
  isSealed = false;
  #hasLoadedFile = false;

  constructor(root: Suite, Test: TestConstructor) {
    stateOf(root).testWrapper = findTestWrapper();
    const seal = (): void => {
      if (this.isSealed) return;
      this.isSealed = true;
      this.#compile(root, sessions.get(root) ?? new Session(root, Test));
    };
    beforeCount(root, () => stateOf(root).options?.['delay'] || seal());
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
    keepBadTables(false);
    for (const bad of untoldBadTables().filter(({ hasTest }) => !hasTest)) {
      bad.hasTest = true;
      const test = new session.Test(`${bad.maker} at ${bad.site.toString()}`, () =>
        Promise.reject(errorOfProblem(bad)),
      );
      addTest(root, test).file = bad.site.position?.file;
    }
    const kept = new Set(root.suites);
    const isKept = (suite: Suite): boolean => (suite.parent?.parent ? isKept(suite.parent) : kept.has(suite));
    const holdsFeature = (suite: Suite): boolean => this.features.has(suite) || suite.suites.some(holdsFeature);
    for (const [suite, finish] of this.specs) {
      const spec = finish();
      const { problem, info } = spec;
      noteSuite(suite, spec);
      session.arrangement?.note(suite, spec);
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

export const registries = new WeakMap<Suite, Registry>();
const latest = perRun(() => ({ registry: undefined as Registry | undefined }));

export function createRegistry(root: Suite, Test: TestConstructor): Registry {
  const registry = (latest().registry = new Registry(root, Test));
  registries.set(root, registry);
  failAtExit(whyStranded);
  return registry;
}

function whyStranded(): string | undefined {
  // A file that failed to load strands its features too, and has said why.
  return latest().registry?.isStranded && !isLoading() && !process.exitCode
    ? `A feature was declared ${TOO_LATE}`
    : undefined;
}
