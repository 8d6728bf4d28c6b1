// In a plain test, a declaration begins as a stub that lasts as long as its double. A count ties it to the attempt instead.

import type { Site } from '../../support/site.js';
import { DeclaredInteraction, type Origin } from '../declaring/interaction.js';
import type { Pattern } from '../declaring/pattern.js';
import type { PlainAttempt } from './attempt.js';
import { noteStubOutsideIteration } from './test-span.js';

export function originInPlainTest(attempt: PlainAttempt, site: Site): Origin {
  return {
    describePlace: () => `the test (${site.toString()})`,
    thenIndex: 0,
    isInClause: false,
    reasonToRefuseCount: () =>
      attempt.test.endedAt === undefined
        ? undefined
        : 'Its test has ended, so nothing would check it. Give the count in the test that declares the call.',
  };
}

export function declareInPlainTest(attempt: PlainAttempt, pattern: Pattern, site: Site): DeclaredInteraction {
  const { lastingStubs } = pattern.double;
  const onCount = (): void => {
    lastingStubs.remove(interaction);
    attempt.history.push(interaction);
    attempt.startChecking();
  };
  const origin = { ...originInPlainTest(attempt, site), onCount };
  const interaction = new DeclaredInteraction(pattern, origin, site, attempt.declarations.unfinished);

  attempt.scope.interactions.push(interaction);
  attempt.history.push(interaction);
  noteStubOutsideIteration(interaction);
  // An event has a count from the start.
  if (interaction.isStub) lastingStubs.all.push(interaction);
  else attempt.startChecking();
  return interaction;
}
