import { allGreen, green, scenarios } from '../support/run-mocha.js';

/** A feature whose variable `lamp` is what `make` returns. */
const using = (make, act, declarations, more = '') =>
  `feature('f').given(() => ({ lamp: ${make} })).when(({ lamp }) => { ${act}; })
     .then(interactions(({ lamp }) => { ${declarations}; }))${more};`;

describe('a watched property with no answer', () => {
  const scenario = scenarios();

  for (const [kind, make, value] of [
    ['the data of a mock', "mock('lamp', { level: 3 })", '3'],
    ['undefined from a mock with no data', 'mock()', 'undefined'],
    ['the value of a spied object', 'spy({ level: 3 })', '3'],
    ['undefined from a spied object that lacks it', 'spy({})', 'undefined'],
  ]) {
    scenario(`returns ${kind}`, using(make, `assert.strictEqual(lamp.level, ${value})`, "onGet(lamp, 'level')"), green);
  }
  scenario(
    'returns the nested double of that name',
    using('mock()', 'lamp.bulb.warm()', "on(lamp).bulb.warm(); onGet(lamp, 'bulb')"),
    green,
  );
  scenario(
    'is in its mock, as is a declared method',
    using(
      'mock()',
      "assert.deepEqual(['level' in lamp, 'dim' in lamp, 'other' in lamp], [true, true, false])",
      "onGet(lamp, 'level').never(); on(lamp).dim().never()",
    ),
    green,
  );
  scenario(
    'keeps what the subject assigned, also after the spy is gone',
    `const plain = { level: 1 };
     const guarded = new (class { #level = 1; get level() { return this.#level; } set level(n) { this.#level = n; } })();
     ${['plain', 'guarded'].map((real) => using(`spy(${real})`, 'lamp.level = 2', "onSet(lamp, 'level', 2)")).join('')}
     feature('afterwards').expect(() => [plain.level === 2, guarded.level === 2]);`,
    allGreen(3),
  );
});
