import { interactionCase } from '../support/interaction-case.js';
import { red, scenarios } from '../support/run-mocha.js';

describe('arguments', () => {
  const scenario = scenarios();
  // A ban would doubt these, so they are held against a count of one.
  for (const [expected, given] of [
    ['1', '1, undefined'],
    ['', 'undefined'],
    ['{ x: [1] }', '{ x: [1], y: undefined }'],
    ['that((user) => user.active)', 'null'],
    ['sinon.match((user) => user.id)', 'null'],
    ['new WeakMap()', 'new WeakMap()'],
  ]) {
    const spec = interactionCase(`a.run(${given})`, `on(a).run(${expected})`);
    scenario(`(${expected}) do not match (${given})`, spec, red(/^Too few calls/));
  }

  for (const member of ['equals() { throw new Error(); }', '*[Symbol.iterator]() { for (;;) yield 1; }']) {
    const odd = `class Odd { n = 1; ${member} }`;
    scenario(
      `of a ${odd} cannot be compared`,
      odd + interactionCase('try { a.run(new Odd()) } catch {}', 'on(a).run(new Odd()).never()'),
      red('Argument 1 could not be compared'),
    );
  }
});
