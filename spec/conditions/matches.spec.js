import { expect } from 'chai';
import { doubted, green, red, scenariosBothWays } from '../support/run-mocha.js';

describe('matches()', () => {
  const scenario = scenariosBothWays();
  const each = (...conditions) => conditions.map((condition) => `feature('f').expect(${condition});`).join('\n');

  scenario(
    'holds for equal values, and for matchers at any depth',
    each(
      '() => matches({ a: [1, new Date(0)] }, { a: [1, new Date(0)] })',
      '() => matches({ id: 7, to: { name: "Ann", age: 3 } }, { id: _, to: like({ name: "Ann" }) })',
      '() => matches({ a: { b: 1, c: 2 }, d: 3 }, like({ a: { b: 1 } }))',
      '() => matches(new Set([1, 2]), inAnyOrder([2, 1]))',
      '() => matches([1, 2], inAnyOrder([_, 1]))',
      '() => !matches([1, 1, 2], inAnyOrder([1, 2, 2]))',
    ),
    green,
  );
  scenario(
    'names each path that differs, and gives Mocha both sides',
    each('async () => matches(await sleep(1, { a: 1, b: { c: [2] }, d: 0 }), { a: 5, b: { c: [6] }, d: 0 })'),
    (run) => {
      expect(run.cause).to.match(/found 2 differences:\n.*\.a\b.*\n.*\.b\.c\[0\]/);
      expect(run.error).to.include.keys('actual', 'expected');
    },
  );
  scenario(
    'says what like() and inAnyOrder() missed',
    each(
      '() => matches({ to: { name: "Bob" } }, like({ to: { name: "Ann" } }))',
      '() => matches({}, like({ id: _ }))',
      '() => matches([1, 3], inAnyOrder([2, 1]))',
      '() => matches(7, inAnyOrder([7]))',
    ),
    red(
      /difference:\n.*\.to\.name/,
      /difference:\n.*id.*missing/,
      /difference:[^]*(?:missing|lacks)[^]*extra/,
      'found 1 difference',
    ),
  );
  scenario(
    'is red when its answer is thrown away',
    `${each('() => { matches(1, 2); }', '() => { matches(1, 1); }')}
       it('plain', () => {
         matches(1, 2);
       });`,
    red('thrown away', 'thrown away', 'thrown away'),
  );
  scenario(
    'refuses what could match anything',
    each('() => matches(undefined)', '() => matches({}, like({}))', '() => matches([], inAnyOrder(1))'),
    red('needs the actual value and the expected one', 'like() needs an object', 'inAnyOrder() needs a list'),
  );
  scenario(
    'refuses a promise that was not awaited',
    each('() => !matches(sleep(1, 1), 1)', '() => matches(sleep(1, 1), not(1))'),
    red('Await it', 'Await it'),
  );
  scenario(
    'wants a member of like() to be there, also if it is undefined',
    each('() => matches({ name: "Ann" }, like({ nmae: undefined }))'),
    red(/\.nmae is missing/),
  );
  scenario(
    'is a doubt when it is negated and cannot tell',
    `class Handle {} const hidden = new WeakMap();
       const open = (n) => { const handle = new Handle(); hidden.set(handle, n); return handle; };
       ${each('() => !matches(open(1), open(1))')}`,
    doubted('!matches(...) passed, but only because'),
  );
  scenario(
    'shares its matchers with arguments',
    `const sending = (sent) => feature('f').given(() => ({ send: mock('send') })).when(({ send }) => send(sent))
         .then(interactions(({ send }) => on(send)(like({ to: inAnyOrder(['a', 'b']) }))));
       sending({ to: ['b', 'a'], text: 'Hi' });
       sending({ to: ['b'] });`,
    (run) => expect(run.states).to.deep.equal(['passed', 'failed']),
  );
});
