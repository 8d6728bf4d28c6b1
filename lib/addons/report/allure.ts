import { isInProbe } from '../../context/current.js';
import { currentTest } from '../../mocha/tests/feature-tests.js';
import { misuse } from '../../model/errors.js';
import type { Block, Iteration, Link, SpecInfo, Step, StepResult } from '../../model/events.js';
import type { Extension } from '../../model/extension.js';
import type { Status } from '../../model/status.js';
import { ownRequire } from '../../support/load.js';
import { hasMethod } from '../../support/type-guards.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { printRow } from './recorder.js';

interface AllureRuntime {
  getGlobalTestRuntime(): unknown;
}

function loadRuntime(): AllureRuntime {
  try {
    return ownRequire()('allure-js-commons/sdk/runtime') as AllureRuntime;
  } catch (error) {
    throw misuse('allure() needs Allure. Install it: npm install --save-dev allure-mocha allure-js-commons', error);
  }
}

function linksOf(spec: SpecInfo | undefined): Link[] {
  return spec ? [...linksOf(spec.parent), ...spec.links] : [];
}

/** Allure tells a failed check from code that broke. */
function outcomeOf(status: Status, error: unknown): object {
  if (status !== 'failed') return { status, stop: Date.now() };
  const isCheck = /^(?:Assert|Expectation)/.test(nameOf(error));
  return { status: isCheck ? 'failed' : 'broken', stop: Date.now(), statusDetails: { message: messageOf(error) } };
}

/**
 * Makes each block an Allure step, and carries over the row, tags, links and attachments. It does nothing unless
 * allure-mocha is the reporter.
 *
 * @example use(allure());
 */
export function allure(): Extension {
  const runtime = loadRuntime();
  // Allure's step() wraps a function, and so could neither see an interaction fail nor mark a step as skipped.
  const send = (type: string, data: object): unknown => {
    const current = runtime.getGlobalTestRuntime();
    return hasMethod(current, 'sendMessage') && !isInProbe() ? current.sendMessage({ type, data }) : undefined;
  };
  const startStep = (name: string, start: number = Date.now()): unknown => send('step_start', { name, start });
  const nameOfStep = ({ keyword, label }: Block): string => `${keyword} ${label}`.trimEnd();
  const describedTests = new WeakSet<object>();
  /** For each running iteration: is it one row of a rollup, and which of its blocks were entered? */
  const running = new WeakMap<Iteration, { isRolledUp: boolean; entered: Set<number>; steps: Map<Step, number> }>();

  /** Allure keeps a stack, which steps side by side would confuse. So they are sent when they have all ended. */
  const sendSteps = async (iteration: Iteration, parent?: Step): Promise<void> => {
    const starts = running.get(iteration)?.steps;
    for (const [step, start] of starts ?? []) {
      if (step.parent !== parent || !('status' in step)) continue;
      const { label, status, error, duration } = step as StepResult;
      starts?.delete(step);
      await startStep(label, start);
      await sendSteps(iteration, step);
      await send('step_stop', { ...outcomeOf(status, error), stop: start + Math.round(duration) });
    }
  };

  return {
    name: 'allure',
    async iterationStarted(iteration) {
      const { test = iteration } = currentTest();
      const isRolledUp = 'title' in test && test.title !== iteration.name;
      const parameters = printRow(iteration).map(({ column, value }) => ({ name: column, value }));
      running.set(iteration, { isRolledUp, entered: new Set(), steps: new Map() });
      if (!describedTests.has(test)) {
        describedTests.add(test);
        await send('metadata', {
          labels: iteration.tags.map((value) => ({ name: 'tag', value })),
          links: [...linksOf(iteration.spec), ...iteration.feature.links].map(({ url, title }) => ({
            url,
            name: title,
          })),
          description: iteration.spec?.narrative,
          parameters: isRolledUp ? [] : parameters,
        });
      }
      if (!isRolledUp) return;
      await startStep(iteration.name);
      await send('step_metadata', { parameters });
    },
    async blockEntered(block) {
      running.get(block.iteration)?.entered.add(block.index);
      await sendSteps(block.iteration);
      await startStep(nameOfStep(block));
    },
    stepEntered: (step) => void running.get(step.iteration)?.steps.set(step, Date.now()),
    async blockExited({ status, error, iteration }) {
      await sendSteps(iteration);
      await send('step_stop', outcomeOf(status, error));
    },
    async iterationFinished({ iteration, status, error, blocks, attachments }) {
      // Allure has already closed the test of an iteration that never started.
      const state = running.get(iteration);
      if (!state) return;
      await sendSteps(iteration);
      for (const block of blocks.filter(({ index }) => !state.entered.has(index))) {
        await startStep(nameOfStep(block));
        await send('step_stop', outcomeOf('skipped', undefined));
      }
      for (const { name, content, mediaType } of attachments) {
        await send('attachment_content', {
          name,
          content: Buffer.from(content).toString('base64'),
          encoding: 'base64',
          contentType: mediaType,
        });
      }
      if (state.isRolledUp) await send('step_stop', outcomeOf(status, error));
    },
  };
}
