import { expect } from 'chai';
import { doubted, green, PLUGIN, red, scenarios } from '../support/run-mocha.js';

const ASSERTIONS = [
  'assertOrder',
  'assert_order',
  'ASSERT_ORDER',
  'expectOrder',
  'verifyOrder',
  'verify2',
  'eventuallyPaid',
];
const LOOKALIKES = ['assertionOf', 'expectedOrder', 'verifyingKey', 'EXPECTED_ORDER'];

// The text of a bound function cannot be read, so only its name can say what it does.
const returnsNothing = (name) => `const ${name} = ((repo) => repo?.find?.()).bind(null);`;
const returnsFalse = (name) => `const ${name} = () => false;`;

/** Each place where the name of a helper decides on a doubt, with a feature that calls the helper there. */
const PLACES = [
  {
    place: 'in the callback of map',
    doubt: 'nothing-holds',
    source: (name) => `${returnsNothing(name)} feature('f').expect(() => [1, 2].map((id) => ${name}(id)));`,
    quiet: [...ASSERTIONS, 'check', 'checkOrder', 'check_order'],
    doubtful: [...LOOKALIKES, 'checkoutOf', 'checksumOf', 'orderOf'],
  },
  {
    place: 'as the callback of map',
    doubt: 'nothing-holds',
    source: (name) => `${returnsNothing(name)} feature('f').expect(() => Promise.all([1, 2].map(${name})));`,
    quiet: ['assertOrder', 'checkOrder'],
    doubtful: ['expectedOrder', 'checkoutOf'],
  },
  {
    place: 'on the path that returns no answer',
    doubt: 'missing-answer',
    source: (name) =>
      `${returnsNothing(name)} feature('f').expect(async () => { if (1 > 2) return true; await ${name}(1); });`,
    quiet: ASSERTIONS,
    doubtful: [...LOOKALIKES, 'checkoutOf'],
  },
  {
    place: 'around a mock with no answer',
    doubt: 'unanswered-in-helper',
    source: aroundMock,
    quiet: ASSERTIONS,
    doubtful: LOOKALIKES,
  },
  {
    place: 'as the only statement',
    needsPlugin: true,
    doubt: 'unused-answer',
    source: (name) => `${returnsFalse(name)} feature('f').expect(() => { ${name}(1); });`,
    quiet: ['verifyOrder'],
    doubtful: ['expectedOrder', 'checkStock'],
  },
];

function aroundMock(name, answer = '') {
  return `${returnsNothing(name)}
    feature('f').given(() => { const repo = mock('repo'); ${answer} return { repo }; }).expect(({ repo }) => ${name}(repo));`;
}

for (const args of [[], PLUGIN]) {
  describe(`the name of a helper, ${args.length > 0 ? 'with' : 'without'} the plugin`, () => {
    const strictTrue = scenarios({ args, env: { BLOCKSPEC_STRICT: '1' } });
    const strictAll = scenarios({ args, env: { BLOCKSPEC_STRICT: 'all' } });

    for (const { place, needsPlugin, doubt, source, quiet, doubtful } of PLACES) {
      if (needsPlugin && args.length === 0) continue;
      for (const name of quiet) strictAll(`${name} ${place} is an assertion`, source(name), green);
      for (const name of doubtful) {
        strictTrue(`${name} ${place} only warns under strict: true`, source(name), doubted(`[${doubt}]`));
        strictAll(`${name} ${place} fails under strict: 'all'`, source(name), red(`[${doubt}]`));
      }
    }

    for (const name of ['orderOf', 'checkoutOf', 'checkStock'])
      strictTrue(
        `${name} around a mock with no answer fails under strict: true`,
        aroundMock(name),
        red('[unanswered-mock]'),
      );

    strictAll(
      'expectedOrder around a mock with an answer is not doubted',
      aroundMock('expectedOrder', 'on(repo).find().returns(undefined);'),
      green,
    );
    strictAll(
      'checkoutOf is not doubted if it finds something',
      "const checkoutOf = (id) => ({ id }); feature('f').expect(() => [1, 2].map((id) => checkoutOf(id)));",
      green,
    );
    strictAll(
      'does not count if the helper can be read, and only asserts',
      `const expectedOrder = (repo) => assert.equal(repo.find(), undefined);
      feature('f').given(() => ({ repo: mock() })).expect(({ repo }) => expectedOrder(repo));`,
      green,
    );
    strictTrue(
      'does not weaken the doubt about another helper beside it',
      `${returnsNothing('expectedOrder')} ${returnsNothing('orderOf')}
      feature('f').given(() => ({ repo: mock() })).expect(({ repo }) => sleep(1).then(() => expectedOrder(repo), () => orderOf(repo)));`,
      (run) => expect(run.message).to.include('[unanswered-mock]'),
    );
  });
}
