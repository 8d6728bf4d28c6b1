import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';
import { workspace } from '../support/workspace.js';

describe('--delay with --fail-zero', () => {
  it('passes a run of features, and fails one of none', async () => {
    const codeOf = async (body) =>
      (await runMocha(withPrelude(`${body}; setTimeout(run, 5);`), { args: ['--delay', '--fail-zero'] })).code;
    expect([await codeOf("feature('f').expect(() => true)"), await codeOf('')]).to.deep.equal([0, 1]);
  });
});

describe('a long TMPDIR', () => {
  it('does not keep workers from a run resource, and leaves nothing behind', async () => {
    const TMPDIR = join(workspace({ [`${'x'.repeat(120)}/keep`]: '' }), 'x'.repeat(120));
    const spec = withPrelude(
      "import { port } from './setup.mjs'; feature('f').use(port).expect(({ port }) => port === 1);",
    );
    const run = await runMocha(
      {
        'setup.mjs': withPrelude("export const port = resource('port', { scope: 'run', start: () => 1 });"),
        'a.spec.mjs': spec,
        'b.spec.mjs': spec,
      },
      { args: [...PARALLEL, ...PLUGIN, '--require', './setup.mjs'], env: { TMPDIR } },
    );
    run.expectGreen(2);
    expect([readdirSync(TMPDIR), readdirSync(dirname(TMPDIR)).length]).to.deep.equal([['keep'], 1]);
  });
});

describe('a later step that is selected alone', () => {
  const SPEC = withPrelude(`
    const shop = spec('Shop').stepwise();
    shop.feature('skipped').skip().expect(() => true);
    shop.feature('logging in').expect(() => true);
    shop.spec('inside').feature('paying').expect(() => false);
    feature('row #n').stepwise().expect(({ n }) => n === 1).where([{ n: 1 }, { n: 2 }]);`);

  it('says in its failure what was left out', async () => {
    (await runMocha(SPEC, { args: ['--grep', 'skipped|paying|row 2'] })).messages.forEach((message, index, all) => {
      expect(all).to.have.length(2);
      expect(message).to.include(
        ['"Shop" is stepwise, but this run left out its earlier step "logging in"', 'left out an earlier row'][index],
      );
    });
  });

  it('says nothing of the kind in a whole run', async () => {
    const { messages } = await runMocha(SPEC, { args: ['--retries', '1'] });
    expect(messages.map((message) => message.includes('stepwise'))).to.deep.equal([false, false]);
  });
});

describe('a tool that wraps the global it()', () => {
  const wrapping = (call) =>
    runMocha(
      withPrelude(`const real = it; globalThis.it = (title, fn) => real(title, fn && function (done) { ${call}; });
      feature('#n').expect(({ n }) => n === 1).where([{ n: 1 }, { n: 2 }]);`),
    );

  it('wraps each iteration, and cannot hide its failure', async () => {
    const run = await wrapping('log(this.test.title); fn.call(this).catch(() => {}).then(() => done())');
    expect([run.states, run.log]).to.deep.equal([
      ['passed', 'failed'],
      ['1', '2'],
    ]);
  });

  it('cannot pass a test that it never ran', async () =>
    void (await wrapping('done()')).expectRed('did not run this test', 'did not run this test'));
});
