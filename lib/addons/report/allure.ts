import { currentTest } from '../../mocha/tests/feature-tests.js';
import type {
  Attachment,
  Block,
  BlockResult,
  Iteration,
  IterationResult,
  Link,
  SpecInfo,
  Step,
  StepResult,
} from '../../model/events.js';
import type { Extension } from '../../model/extension.js';
import { AllureClient, type AllureParameter } from './allure-client.js';
import { outcomeOfCallingIteration } from './calling-outcome.js';
import { printRow } from './print-row.js';

/**
 * Makes each block an Allure step, and carries over the row, tags, links and attachments. It does nothing unless
 * allure-mocha is the reporter.
 *
 * @example use(allure());
 */
export function allure(): Extension {
  const translator = new AllureTranslator();
  return {
    name: 'allure',
    iterationStarted: (iteration) => translator.iterationStarted(iteration),
    blockEntered: (block) => translator.blockEntered(block),
    stepEntered: (step) => translator.stepEntered(step),
    blockExited: (block) => translator.blockExited(block),
    iterationFinished: (result) => translator.iterationFinished(result),
  };
}

interface IterationState {
  /** A rollup is one Allure test, in which each row is a step. */
  readonly isInRollup: boolean;
  readonly enteredBlockIndexes: Set<number>;
  /** The start time of each step that has not been sent to Allure yet. */
  readonly unsentSteps: Map<Step, number>;
  /** This is the iteration's live list, so it shows later additions. */
  readonly attachments: readonly Attachment[];
  readonly sentAttachments: Set<Attachment>;
}

/** Turns blockspec's events into Allure's messages. */
class AllureTranslator {
  readonly #client = new AllureClient();
  readonly #describedTests = new WeakSet<object>();
  readonly #states = new WeakMap<Iteration, IterationState>();

  async iterationStarted(iteration: Iteration): Promise<void> {
    const { test } = currentTest();
    // A row that is a test by itself has the same name as its test.
    const isInRollup = test !== undefined && test.title !== iteration.name;
    const parameters = printRow(iteration).map(({ column, value }) => ({ name: column, value }));
    this.#states.set(iteration, {
      isInRollup,
      enteredBlockIndexes: new Set(),
      unsentSteps: new Map(),
      attachments: attachmentsOfCallingIteration(),
      sentAttachments: new Set(),
    });

    // A test may have many iterations. Its tags, links and parameters are sent only for the first iteration.
    const testKey = test ?? iteration;
    if (!this.#describedTests.has(testKey)) {
      this.#describedTests.add(testKey);
      await this.#describeTest(iteration, isInRollup ? [] : parameters);
    }
    if (isInRollup) {
      await this.#client.startStep(iteration.name);
      await this.#client.setStepParameters(parameters);
    }
  }

  async blockEntered(block: Block): Promise<void> {
    this.#states.get(block.iteration)?.enteredBlockIndexes.add(block.index);
    await this.#sendEndedSteps(block.iteration);
    await this.#client.startStep(titleOf(block));
  }

  stepEntered(step: Step): void {
    this.#states.get(step.iteration)?.unsentSteps.set(step, Date.now());
  }

  async blockExited({ iteration, status, error }: BlockResult): Promise<void> {
    await this.#sendEndedSteps(iteration);
    await this.#client.stopStep({ status, error });
  }

  async iterationFinished({ iteration, status, error, blocks, attachments }: IterationResult): Promise<void> {
    const state = this.#states.get(iteration);
    // An iteration that never started has no state, and Allure has already closed its test.
    if (!state) return;
    await this.#sendEndedSteps(iteration);
    const skippedBlocks = blocks.filter(({ index }) => !state.enteredBlockIndexes.has(index));
    for (const block of skippedBlocks) {
      await this.#client.startStep(titleOf(block));
      await this.#client.stopStep({ status: 'skipped' });
    }
    await this.#sendAttachments(state, attachments);
    if (state.isInRollup) await this.#client.stopStep({ status, error });
  }

  #describeTest({ tags, spec, feature }: Iteration, parameters: AllureParameter[]): unknown {
    const links = [...linksOf(spec), ...feature.links];
    return this.#client.describeTest({
      labels: tags.map((tag) => ({ name: 'tag', value: tag })),
      links: links.map(({ url, title }) => ({ url, name: title })),
      description: spec?.narrative,
      parameters,
    });
  }

  /**
   * Sends the ended steps that are directly inside `parent`. Without `parent`, it sends the ended top-level steps.
   *
   * A step is sent only after it has ended. Allure keeps its open steps on a stack, so two steps that run at the same
   * time would appear one inside the other.
   */
  async #sendEndedSteps(iteration: Iteration, parent?: Step): Promise<void> {
    const state = this.#states.get(iteration);
    if (!state) return;
    const { unsentSteps } = state;
    for (const [step, startTime] of unsentSteps) {
      if (step.parent !== parent || !hasEnded(step)) continue;
      unsentSteps.delete(step);
      await this.#client.startStep(step.label, startTime);
      await this.#sendEndedSteps(iteration, step);
      const ownAttachments = state.attachments.filter((attachment) => attachment.step === step);
      await this.#sendAttachments(state, ownAttachments);
      await this.#client.stopStep(step, startTime + Math.round(step.duration));
    }
  }

  /** Allure adds an attachment to its innermost open step, or else to the test. None is sent twice. */
  async #sendAttachments({ sentAttachments }: IterationState, attachments: readonly Attachment[]): Promise<void> {
    for (const attachment of attachments) {
      if (sentAttachments.has(attachment)) continue;
      sentAttachments.add(attachment);
      await this.#client.attach(attachment);
    }
  }
}

/** Listeners get the attachments only when the iteration has finished, and by then Allure's steps are closed. */
function attachmentsOfCallingIteration(): readonly Attachment[] {
  return outcomeOfCallingIteration()?.attachments ?? [];
}

/** When a step ends, the runner adds its result to the same object. */
function hasEnded(step: Step): step is StepResult {
  return 'status' in step;
}

function titleOf({ keyword, label }: Block): string {
  return `${keyword} ${label}`.trimEnd();
}

/** Returns the links of `spec` and of the specs around it, outermost first. */
function linksOf(spec: SpecInfo | undefined): Link[] {
  return spec ? [...linksOf(spec.parent), ...spec.links] : [];
}
