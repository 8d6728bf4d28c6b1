import { expect } from 'chai';
import { green, PARALLEL, red, runMocha, scenarios } from '../support/run-mocha.js';

const logsOf =
  (tests) =>
  (...expected) =>
  (run) =>
    expect(run.expectGreen(tests).log).to.deep.equal(expected);
const logs = logsOf(1);

describe('a spec', () => {
  const scenario = scenarios();

  scenario(
    'sets up from the outside in, cleans up from the inside out, and hands its variables down',
    () => {
      const fixtures = (one, name) =>
        one
          .listen({
            specStarted: (info) => log(`${name} hears ${info.name} start`),
            specFinished: (info) => log(`${name} hears ${info.name} finish`),
          })
          .setupSpec(async () => (log(`${name} setupSpec`), { [`${name}Once`]: 1 }))
          .setup(async () => (log(`${name} setup`), { [`${name}Each`]: 2 }))
          .cleanup(() => log(`${name} cleanup`))
          .cleanupSpec((vars) => log(`${name} cleanupSpec ${Object.keys(vars)}`));
      fixtures(fixtures(spec('A'), 'a').spec('B'), 'b')
        .feature('f')
        .expect((vars, { spec }) => log(`${spec.parent.name}${spec.name} ${Object.keys(vars)}`))
        .cleanup((_vars, { defer }) => defer(() => log('deferred')))
        .where([{}, {}]);
    },
    (run) => {
      const row = ['a setup', 'b setup', 'AB aOnce,bOnce,aEach,bEach', 'b cleanup', 'a cleanup', 'deferred'];
      logsOf(2)(
        ...['a hears A start', 'a setupSpec', 'a hears B start', 'b hears B start', 'b setupSpec', ...row, ...row],
        ...[
          'b cleanupSpec aOnce,bOnce',
          'b hears B finish',
          'a hears B finish',
          'a cleanupSpec aOnce',
          'a hears A finish',
        ],
      )(run);
      expect(run.tests[0].path.slice(0, 3)).to.deep.equal(['A', 'B', 'f']);
    },
  );

  scenario(
    'has no block events for its fixtures, and lets a given override a setup’s stub',
    () => {
      spec('s')
        .listen({ blockEntered: ({ kind }) => log(kind) })
        .setup(() => ({ a: mock() }))
        .setup(({ a }) => void on(a).get().returns('setup'))
        .feature('f')
        .given(({ a }) => on(a).get().returns(`${a.get()}, given`))
        .expect(({ a }) => log(a.get()));
    },
    logs('given', 'expect', 'setup, given'),
  );

  scenario(
    'fails only the iteration whose setup failed, and says where',
    () => {
      spec('s')
        .setup(({ n }) => assert(n > 0, 'boom'))
        .cleanup((_vars, { error }) => log(error?.message))
        .feature('f')
        .expect(() => true)
        .where([{ n: 0 }, { n: 1 }]);
    },
    (run) => {
      expect([run.states, run.log]).to.deep.equal([
        ['failed', 'passed'],
        ['boom', null],
      ]);
      expect(run.message).to.match(/^boom\n\nFailed in the setup of "s" \(spec.mjs:\d+\)\.\n\nBlocks:\n {2}- expect/);
    },
  );

  scenario(
    'does nothing if none of its features runs',
    () => {
      spec('s')
        .setupSpec(() => log('ran'))
        .cleanupSpec(() => log('ran'))
        .feature('f')
        .skipIf(() => true)
        .expect(() => true);
    },
    (run) => expect([run.states, run.log]).to.deep.equal([['pending'], []]),
  );

  scenario(
    'describes itself',
    () => {
      const one = spec('s').narrative('As a user').tag('t').link('https://example.com', 'Story');
      one.listen({
        specStarted: (info) =>
          log([info.narrative, info.tags, info.links, info.line, info.features.map(({ name }) => name)]),
      });
      one.feature('f').expect((_vars, { feature }) => JSON.stringify(feature));
    },
    logs(['As a user', ['t'], [{ url: 'https://example.com', title: 'Story' }], 2, ['f']]),
  );

  for (const [chain, message] of [
    [".setup('label', () => {}).feature('f').expect(() => true)", '.setup() takes one function, and no label'],
    ['.cleanupSpec()', '.cleanupSpec() takes one function, and no label, but got nothing.'],
    [
      ".setup(() => new Map()).feature('f').expect(({ map }) => map)",
      'A setup returned an instance of Map, which was ignored',
    ],
    [
      ".setup(() => ({ a: 1 })).feature('f').expect(() => true).where([{ a: 2 }])",
      'A setup would overwrite the column "a"',
    ],
    [
      ".setupSpec(() => ({ a: 1 })).feature('f').expect(() => true).where([{ a: 2 }])",
      'would overwrite the column "a"',
    ],
    [".setup(() => ({ a: 1 })).setupSpec(({ a }) => a).feature('f').expect(() => true)", 'No variable is named "a"'],
    [".setup(() => void on(mock()).run().once()).feature('f').expect(() => true)", 'declared in the setup of "s"'],
  ]) {
    scenario(`explains ${chain}`, `spec('s')${chain};`, red(message));
  }

  const STRAYS = {
    'a rejection': "void Promise.reject(new Error('stray'))",
    'an exception': "(setTimeout(() => assert.fail('stray'), 1), sleep(40))",
    'a helper that is not awaited': "void verifyAll(() => sleep(5).then(() => assert.fail('stray')))",
  };
  for (const [kind, code] of Object.entries(STRAYS)) {
    const rows = "feature('f').expect(() => sleep(5, true)).where([{}, {}])";
    scenario(
      `fails its tests for ${kind} in setupSpec`,
      `spec('s').setupSpec(() => ${code}).${rows};`,
      red('stray', 'stray'),
    );
    scenario(`fails a hook for ${kind} in cleanupSpec`, `spec('s').cleanupSpec(() => ${code}).${rows};`, (run) =>
      expect(run.hooks[0].error.message).to.include('stray'),
    );
    scenario(
      `fails its tests for ${kind} in a resource, which is still stopped`,
      `spec('s').use(resource('r', { scope: 'spec', start: () => ${code}, stop: () => log('stop') })).${rows}; after(() => sleep(80));`,
      (run) => expect(run.expectRed('stray', 'stray').log).to.deep.equal(['stop']),
    );
  }

  it('cannot be shared between the files of a worker', async () => {
    const file = "import { shared } from './shared.mjs'; shared.feature('f').expect(() => true);";
    const files = {
      'shared.mjs': "import { spec } from 'blockspec'; export const shared = spec('s');",
      'a.spec.mjs': file,
      'b.spec.mjs': file,
      'c.spec.mjs': file,
    };
    (await runMocha(files)).expectGreen(3);
    expect((await runMocha(files, { args: PARALLEL })).messages.join()).to.include(
      'share a function that makes the spec',
    );
  });
});

describe('a resource', () => {
  const scenario = scenarios();
  const TRACKED = `let serial = 0;
    const tracked = (name, scope, use) => resource(name, { scope, use, start: async () => (log('start ' + name), ++serial), stop: async () => log('stop ' + name) });`;

  scenario(
    'starts after what it uses, and stops before it, each in its own scope',
    `${TRACKED} const a = tracked('a', 'spec'), b = tracked('b', 'spec', [a]), c = tracked('c', 'iteration', [b]);
     const outer = spec('outer').use(c);
     outer.spec('one').feature('f').expect((vars) => log({ ...vars }));
     outer.spec('two').use(a).feature('f').expect((vars) => log({ ...vars }));
     spec('other').feature('f').use(a).expect(({ a }) => log(a));`,
    logsOf(3)(
      'start a',
      'start b',
      'start c',
      { c: 3 },
      'stop c',
      'start c',
      { a: 1, c: 4 },
      'stop c',
      'stop b',
      'stop a',
      'start a',
      5,
      'stop a',
    ),
  );

  scenario(
    'is shared by the features of a spec that each use it, and lasts for a feature that has no spec',
    `${TRACKED} const a = tracked('a', 'spec'), one = spec('s');
     for (const maker of [one, one, { feature }]) maker.feature('f').use(a).expect(({ a }) => log(a)).where([{}, {}]);`,
    logsOf(6)('start a', 1, 1, 1, 1, 'stop a', 'start a', 2, 2, 'stop a'),
  );

  scenario(
    'that is dirtied is stopped after the feature, not after each row, and so is what uses it',
    `${TRACKED} const a = tracked('a', 'spec'), b = tracked('b', 'spec', [a]), one = spec('s').use(b);
     one.feature('dirty').dirties(a).expect(({ b }) => log(b)).where([{}, {}]);
     one.feature('next').expect(({ b }) => log(b));`,
    logsOf(3)('start a', 'start b', 2, 2, 'stop b', 'stop a', 'start a', 'start b', 4, 'stop b', 'stop a'),
  );

  scenario(
    'is never handed to cleanupSpec after it was stopped',
    `${TRACKED} const a = tracked('a', 'spec'); spec('s').use(a).cleanupSpec(({ a }) => log(a)).feature('f').dirties(a).expect(() => true);`,
    logs('start a', 'stop a', 'start a', 2, 'stop a'),
  );

  scenario(
    'is disposed of if it has no stop',
    () => {
      const disposable = (name, key) =>
        resource(name, { scope: 'iteration', start: () => ({ [key]: () => log(name) }) });
      feature('f')
        .use(disposable('sync', Symbol.dispose), disposable('async', Symbol.asyncDispose), disposable('neither', 'x'))
        .expect(() => true);
    },
    logs('async', 'sync'),
  );

  scenario(
    'does not use up a test’s time',
    () => {
      const slow = (scope) => resource(scope, { scope, start: () => sleep(450), stop: () => sleep(450) });
      feature('f')
        .timeout(400)
        .use(slow('spec'), slow('iteration'))
        .expect(() => sleep(1, true));
    },
    green,
  );

  scenario(
    'is stopped even if it starts only after its timeout',
    () => {
      const late = resource('late', { scope: 'spec', timeout: 20, start: () => sleep(60), stop: () => log('stopped') });
      feature('f')
        .use(late)
        .expect(() => true);
      after(() => sleep(150));
    },
    (run) =>
      expect(run.expectRed('Timeout of 20 ms exceeded in the start of the resource "late"').log).to.deep.equal([
        'stopped',
      ]),
  );

  scenario(
    'cannot share its name',
    `${TRACKED} feature('f').use(tracked('a', 'spec'), tracked('a', 'spec')).expect(() => true);`,
    red('Two resources are named "a"'),
  );
  scenario(
    'sees only what it uses',
    "feature('f').use(resource('a', { scope: 'spec', start: ({ b }) => b })).expect(() => true);",
    red("List it in the resource's use."),
  );

  for (const [options, message] of [
    ['{ start() {} }', "The scope of resource('a') needs 'run', 'worker', 'spec' or 'iteration', but got undefined."],
    ["{ scope: 'run' }", "The start of resource('a') needs a function"],
    ["{ scope: 'run', start() {}, close() {} }", 'has no option "close"'],
    ["{ scope: 'run', start() {}, use: [tempDir()] }", 'cannot use "tempDir", which lasts only for its iteration'],
  ]) {
    scenario(`refuses ${options}`, `try { resource('a', ${options}); } catch (error) { log(error.message); }`, (run) =>
      expect(run.log[0]).to.include(message),
    );
  }
});
