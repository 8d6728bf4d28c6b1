import { stopKeepingBadTables, unreportedBadTables } from '../../context/bad-tables.js';
import { isLoading, perRun } from '../../context/run.js';
import type { Problem } from '../../model/errors.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { SpecModel } from '../../model/spec-model.js';
import { errorFor } from '../../runner/failures/failure-message.js';
import type { RunContext } from '../add-on.js';
import { failAtExit } from '../ending/exit-code.js';
import { beforeCount } from '../internals/suite-tree.js';
import type { Suite, Test, TestConstructor } from '../mocha-types.js';
import { observeLate } from '../run/observe.js';
import { contextOf, existingContextOf } from '../run/run-context.js';
import { compileFeature } from '../tests/compile.js';
import { addTest, failureOfProblem } from '../tests/feature-tests.js';
import { Session, sessions } from '../tests/session.js';
import { findTestWrapper } from '../tests/test-wrapper.js';

export const TOO_LATE =
  'after Mocha had collected its tests, so it would never run. Declare it while the spec file loads: not in a test, ' +
  'in a hook, or after an await inside describe().';

/**
 * The features and specs that have been declared in one root suite. A chain has no last call, so they are compiled when
 * Mocha first counts its tests. The registry is then sealed.
 */
export class Registry {
  /** For each suite, these maps hold the function that finishes its builder and returns the model. */
  readonly features = new Map<Suite, () => FeatureModel>();
  readonly specs = new Map<Suite, () => SpecModel>();
  isSealed = false;
  readonly #root: Suite;
  readonly #Test: TestConstructor;
  readonly #testWrapper = findTestWrapper();
  #hasLoadedFile = false;

  constructor(root: Suite, Test: TestConstructor) {
    this.#root = root;
    this.#Test = Test;
    beforeCount(root, () => {
      // Under --delay, features may be declared until the root suite is told to run.
      if (!existingContextOf(root)?.mochaOptions['delay']) this.#seal();
    });
    root.prependListener('run', () => this.#seal());
    // One Mocha instance may load more files for a further run.
    root.on('pre-require', () => {
      this.isSealed = false;
    });
    root.on('post-require', (_context, _file, mocha) => {
      this.#hasLoadedFile = true;
      observeLate(root, mocha);
    });
  }

  /**
   * True if the features will never run: they were declared when no file was loading, and Mocha has not counted them
   * since.
   */
  get isStranded(): boolean {
    return !this.isSealed && !this.#hasLoadedFile;
  }

  #seal(): void {
    if (this.isSealed) return;
    this.isSealed = true;
    const run = contextOf(this.#root);
    const session = sessions.get(this.#root) ?? new Session(run, this.#Test, this.#testWrapper);
    for (const hooks of run.hooks) hooks.chooseSuites?.();
    stopKeepingBadTables();
    this.#addTestsForBadTables();
    this.#compileSpecs(run);
    this.#compileFeatures(session);
    this.features.clear();
    this.specs.clear();
    for (const hooks of run.hooks) hooks.featuresCompiled?.();
  }

  /** Adds a failing test for each bad table that no feature uses. */
  #addTestsForBadTables(): void {
    for (const table of unreportedBadTables().filter(({ hasTest }) => !hasTest)) {
      table.hasTest = true;
      const test = this.#addFailingTest(this.#root, `${table.maker} at ${table.site.toString()}`, table);
      test.file = table.site.position?.file;
    }
  }

  #compileSpecs(run: RunContext): void {
    const holdsFeature = (suite: Suite): boolean => this.features.has(suite) || suite.suites.some(holdsFeature);
    for (const [suite, finish] of this.specs) {
      const spec = finish();
      run.models.set(suite, spec);
      // Each feature in a spec reports the spec's mistake, so only a spec with no feature needs a test for it.
      if (spec.problem && !holdsFeature(suite)) this.#addFailingTest(suite, spec.info.name, spec.problem);
    }
  }

  #compileFeatures(session: Session): void {
    // An add-on may have taken suites out of the root.
    const topLevel = new Set(this.#root.suites);
    for (const [suite, finish] of this.features) {
      if (!topLevel.has(topLevelSuiteOf(suite))) continue;
      const model = finish();
      session.run.models.set(suite, model);
      compileFeature(session, suite, model);
    }
  }

  #addFailingTest(suite: Suite, title: string, problem: Problem): Test {
    const fail = (): Promise<never> => Promise.reject(errorFor(failureOfProblem(problem)));
    return addTest(suite, new this.#Test(title, fail));
  }
}

/** Returns the outermost suite around `suite`, not counting the root. That may be `suite` itself. */
function topLevelSuiteOf(suite: Suite): Suite {
  return suite.parent?.parent ? topLevelSuiteOf(suite.parent) : suite;
}

export const registries = new WeakMap<Suite, Registry>();
const latest = perRun(() => ({ registry: undefined as Registry | undefined }));

export function createRegistry(root: Suite, Test: TestConstructor): Registry {
  const registry = new Registry(root, Test);
  latest().registry = registry;
  registries.set(root, registry);
  failAtExit(whyStranded);
  return registry;
}

function whyStranded(): string | undefined {
  // A file that fails to load strands its features too, but Mocha has then printed the error.
  const endsInSilence = !isLoading() && !process.exitCode;
  return latest().registry?.isStranded && endsInSilence ? `A feature was declared ${TOO_LATE}` : undefined;
}
