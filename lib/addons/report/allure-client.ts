// Sends messages to the test that allure-mocha has open.
//
// Allure's public `step()` wraps a function, so it could neither see an interaction fail nor mark a step as skipped.
// That is why this file uses the messages of Allure's runtime instead.

import { isInProbe } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import type { Attachment } from '../../model/events.js';
import type { Status } from '../../model/status.js';
import { libraryRequire } from '../../support/load.js';
import { hasMethod } from '../../support/type-guards.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';

interface AllureRuntime {
  getGlobalTestRuntime(): unknown;
}

export interface AllureParameter {
  readonly name: string;
  readonly value: string;
}

interface TestMetadata {
  readonly labels: readonly { name: string; value: string }[];
  readonly links: readonly { url: string; name: string | undefined }[];
  readonly description: string | undefined;
  readonly parameters: readonly AllureParameter[];
}

interface Outcome {
  readonly status: Status;
  readonly error?: unknown;
}

/** Matches the names of errors such as `AssertionError` and sinon's `ExpectationError`. */
const ASSERTION_ERROR_NAME = /^(?:Assert|Expectation)/;

/** Each method may return a promise, which the caller must await before it sends the next message. */
export class AllureClient {
  readonly #runtime = loadRuntime();

  describeTest(metadata: TestMetadata): unknown {
    return this.#send('metadata', metadata);
  }

  /** The new step goes inside the step that is open, if there is one. */
  startStep(name: string, startTime: number = Date.now()): unknown {
    return this.#send('step_start', { name, start: startTime });
  }

  setStepParameters(parameters: readonly AllureParameter[]): unknown {
    return this.#send('step_metadata', { parameters });
  }

  /** Stops the innermost open step. */
  stopStep({ status, error }: Outcome, stopTime: number = Date.now()): unknown {
    if (status !== 'failed') return this.#send('step_stop', { status, stop: stopTime });
    // Allure says "failed" for an assertion, and "broken" for any other error.
    const isAssertion = ASSERTION_ERROR_NAME.test(nameOf(error));
    return this.#send('step_stop', {
      status: isAssertion ? 'failed' : 'broken',
      stop: stopTime,
      statusDetails: { message: messageOf(error) },
    });
  }

  attach({ name, content, mediaType }: Attachment): unknown {
    return this.#send('attachment_content', {
      name,
      content: Buffer.from(content).toString('base64'),
      encoding: 'base64',
      contentType: mediaType,
    });
  }

  #send(type: string, data: object): unknown {
    const testRuntime = this.#runtime.getGlobalTestRuntime();
    // `sendMessage` is missing unless allure-mocha is the reporter.
    if (!hasMethod(testRuntime, 'sendMessage')) return undefined;
    // A probe is an extra run of a row, which no report shows.
    if (isInProbe()) return undefined;
    return testRuntime.sendMessage({ type, data });
  }
}

function loadRuntime(): AllureRuntime {
  try {
    return libraryRequire()('allure-js-commons/sdk/runtime') as AllureRuntime;
  } catch (error) {
    throw misuse('allure() needs Allure. Install it: npm install --save-dev allure-mocha allure-js-commons', error);
  }
}
