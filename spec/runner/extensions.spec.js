import { expect } from 'chai';
import { green, red, runMocha, scenarios } from '../support/run-mocha.js';

const logs =
  (...expected) =>
  (run) =>
    expect(run.expectGreen().log).to.deep.equal(expected);
const WRAPPER =
  'const wrapper = (name, more) => ({ name, ...more, async aroundBlock(_block, proceed) { log(name); await proceed(); log(`/${name}`); } });';

describe('an extension', () => {
  const scenario = scenarios();

  scenario(
    'wraps the iteration, the setup and each block, inside the events',
    () => {
      const around = (name) => async (_subject, proceed) => (log(name), await proceed(), log(`/${name}`));
      spec('s')
        .use({
          name: 'x',
          blockEntered: () => log('entered'),
          blockExited: () => log('exited'),
          aroundIteration: around('iteration'),
          aroundSetup: around('setups'),
          aroundBlock: around('block'),
        })
        .setup(() => log('setup'))
        .cleanup(() => log('cleanup'))
        .feature('f')
        .expect(() => sleep(1).then(() => log('body')));
    },
    logs(
      'iteration',
      'setups',
      'setup',
      '/setups',
      'entered',
      'block',
      'body',
      '/block',
      'exited',
      'cleanup',
      '/iteration',
    ),
  );

  scenario(
    'is ordered by before and after, ignores an absent name, and runs once if given twice',
    `${WRAPPER} spec('s').use(wrapper('c', { after: ['b', 'absent'] }), wrapper('b')).feature('f').use(wrapper('a', { before: ['b'] }), wrapper('b')).expect(() => true);`,
    logs('a', 'b', 'c', '/c', '/b', '/a'),
  );

  scenario(
    'is the same one whatever options it was made with',
    `${WRAPPER} feature('f').use(wrapper('a', { level: 1 }), wrapper('a', { level: 2 })).expect(() => true);`,
    logs('a', '/a'),
  );

  scenario(
    'cannot be in a cycle, or share its name with another',
    `${WRAPPER} feature('f').use(wrapper('a', { after: ['b'] }), wrapper('b', { after: ['a'] })).expect(() => true);
     feature('g').use(wrapper('a'), { name: 'a', blockEntered() {} }).expect(() => true);`,
    red('The extensions form a cycle: "a" after "b" after "a".', 'Two different extensions are named "a".'),
  );

  scenario(
    'has its error taken by thrown(), and its calls counted',
    () => {
      const session = mock('session');
      const flush = {
        name: 'flush',
        aroundBlock: (block, proceed) =>
          proceed().then(() => block.kind === 'when' && session.flush(block.vars.result)),
      };
      feature('f')
        .use(flush)
        .when(() => 7)
        .then(interactions(() => on(session).flush(7).throws(new RangeError())))
        .and(thrown(RangeError));
    },
    green,
  );

  scenario(
    'may translate an error by giving it as the cause',
    () => {
      const translate = {
        name: 't',
        aroundBlock: (_block, proceed) => proceed().catch((cause) => Promise.reject(new RangeError('x', { cause }))),
      };
      feature('f')
        .use(translate)
        .when(() => null.x)
        .then(thrown(RangeError));
    },
    green,
  );

  const failing = "expect(() => sleep(10).then(() => assert.fail('the block'))).cleanup(() => log('cleanup'))";
  for (const method of ['aroundBlock', 'aroundIteration']) {
    for (const [body, message] of [
      ['{ proceed(); }', /^the block[^]*did not wait for proceed\(\)/],
      ['proceed().catch(() => {})', /^the block/],
      ['proceed().catch(() => null.x)', /^the block[^]*Also failed[^]*TypeError/],
      ['proceed().catch(proceed)', /the block[^]*called proceed\(\) twice|called proceed\(\) twice[^]*the block/],
    ]) {
      scenario(
        `cannot hide a failure with ${method}: ${body}`,
        `feature('f').use({ name: 'x', ${method}: (_, proceed) => ${body} }).${failing};`,
        (run) => expect(run.expectRed(message).log).to.deep.equal(['cleanup']),
      );
    }
    scenario(
      `cannot forget proceed in ${method}`,
      `feature('f').use({ name: 'x', ${method}() {} }).${failing};`,
      (run) =>
        expect(run.expectRed(`${method} of the extension "x" never called proceed()`).log).to.deep.equal(
          method === 'aroundBlock' ? ['cleanup'] : [],
        ),
    );
    scenario(
      `may skip from ${method}`,
      `feature('f').use({ name: 'x', ${method}: () => currentIteration().skip() }).${failing};`,
      (run) => expect(run.states).to.deep.equal(['pending']),
    );
  }

  scenario(
    'unwinds after a timeout',
    "feature('f').timeout(20).use({ name: 'x', aroundBlock: (_, proceed) => proceed().catch((error) => log(error.name)) }).expect(never);",
    (run) =>
      expect(run.expectRed(/^Timeout of 20 ms exceeded in expect(?![^]*Also)/).log).to.deep.equal(['TimeoutError']),
  );

  scenario(
    'may leave out setup, and so cleanup',
    "spec('s').use({ name: 'x', aroundSetup() {} }).setup(() => log('setup')).cleanup(() => log('cleanup')).feature('f').expect(() => true);",
    logs(),
  );

  scenario(
    'visits each feature, and may skip, tag or extend it',
    () => {
      const inner = { name: 'inner', visitFeature: (one) => one.tag('added') };
      const one = spec('s').use({
        name: 'outer',
        visitFeature: (one) => (one.tags.includes('off') ? one.skip('why') : one.use(inner, tempDir())),
      });
      one
        .feature('off')
        .tag('off')
        .expect(() => false);
      one.feature('on').expect(({ tempDir }, { tags }) => log([tags, typeof tempDir]));
    },
    (run) => expect([run.states, run.log]).to.deep.equal([['pending', 'passed'], [[['added'], 'string']]]),
  );

  scenario(
    'fails the feature if its visit throws or is async',
    "for (const visitFeature of [() => null.x, async () => {}]) feature('f').use({ name: 'x', visitFeature }).expect(() => true);",
    red('visitFeature of the extension "x" threw TypeError', 'is async, but tests are made at once'),
  );

  it('is global with use(), until it is taken away, and a global cycle throws at once', async () => {
    const run = await runMocha(
      () => {
        const remove = use({ name: 'x', after: ['y'], iterationStarted: ({ name }) => log(name) });
        assert.throws(() => use({ name: 'y', after: ['x'] }), /cycle/);
        feature('first').expect(() => remove());
        feature('second').expect(() => true);
      },
      { needsOwnProcess: true },
    );
    expect(run.expectGreen(2).log).to.deep.equal(['first']);
  });
});
