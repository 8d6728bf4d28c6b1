import { failedCheck } from '../../model/errors.js';
import { getOrCreate } from '../../support/collections.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';

/** What a call can break: the count of an interaction, the order of the `then` blocks, or `noOtherCalls()`. */
type Rule = DeclaredInteraction | 'order' | 'noOtherCalls';

interface Violation {
  readonly error: Error;
  readonly createMessage: () => string;
}

/**
 * The errors for the calls that one scope rejected. A subject that catches the error may break the same rule again and again, so
 * each rule has only one error.
 */
export class Violations {
  /** Most scopes reject no call, so the map is created only for the first violation. */
  #byRule: Map<Rule, Violation> | undefined;

  errorFor(rule: Rule, createMessage: () => string): Error {
    this.#byRule ??= new Map();
    const violation = getOrCreate(this.#byRule, rule, () => ({
      error: failedCheck('interaction', createMessage()),
      createMessage,
    }));
    return violation.error;
  }

  /** Writes each message again, so that it includes the calls that came after the error was first thrown. */
  updateMessages(): void {
    if (!this.#byRule) return;
    for (const { error, createMessage } of this.#byRule.values()) error.message = createMessage();
  }
}
