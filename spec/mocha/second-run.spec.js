import { expect } from 'chai';
import { runMocha, sourceOf, withPrelude } from '../support/run-mocha.js';
import { execute, workspace } from '../support/workspace.js';

/** Runs one Mocha instance three times, as Stryker does, and gives what each run reported and logged. */
async function runThrice(spec, between = '', files = {}) {
  const cwd = workspace({
    ...files,
    'spec.mjs': sourceOf(spec).replace(
      /const log = .*?'\\n'\);/,
      'const log = (value) => void globalThis.seen.push(value);',
    ),
    'main.mjs': `
      import Mocha from 'mocha';
      const mocha = new Mocha({ reporter: class {}, timeout: 300 }).cleanReferencesAfterRun(false).addFile('spec.mjs');
      await mocha.loadFilesAsync();
      const runs = [];
      for (let n = 0; n < 3; n++) {
        const seen = (globalThis.seen = []);
        await new Promise((resolve) => {
          const runner = mocha.run(resolve);
          for (const event of ['pass', 'fail', 'pending']) runner.on(event, ({ title }) => seen.push(event + ' ' + title));
        });
        runs.push(seen.join(', '));
        ${between}
      }
      console.log(JSON.stringify(runs));`,
  });
  const { stdout, stderr, code } = await execute(process.execPath, ['main.mjs'], { cwd });
  expect([code, stderr]).to.deep.equal([0, '']);
  return JSON.parse(stdout);
}

describe('a further run of the same suites', () => {
  it('starts resources and setupSpec again, and tells listeners again', async () => {
    const runs = await runThrice(() => {
      const open = (name, scope) =>
        resource(name, {
          scope,
          start: () => (log(`start ${name}`), { isOpen: true }),
          stop: (value) => (log(`stop ${name}`), (value.isOpen = false)),
        });
      const one = spec('s')
        .use(open('server', 'run'), open('db', 'spec'))
        .setupSpec(() => (log('setupSpec'), { list: [] }))
        .listen({ iterationFinished: ({ status }) => status === 'skipped' && log('heard') });
      one
        .feature('off')
        .skip()
        .expect(() => true);
      one.feature('f').expect(({ server, db, list }) => server.isOpen && db.isOpen && list.push(1) === 1);
    });
    const expected = 'pending off, heard, start server, start db, setupSpec, pass f, stop db, stop server';
    expect(runs).to.deep.equal([expected, expected, expected]);
  });

  it('forgets the steps that failed, and the known bugs that showed', async () => {
    const runs = await runThrice(() => {
      const steps = spec('s').stepwise();
      steps.feature('one').expect(() => globalThis.isFixed === true);
      steps.feature('two').expect(() => true);
      feature('bug')
        .failing()
        .expect(() => globalThis.isFixed === true);
      feature('row #n')
        .stepwise()
        .expect(() => globalThis.isFixed === true)
        .where([{ n: 1 }, { n: 2 }]);
    }, 'globalThis.isFixed = true;');
    expect(runs.slice(0, 2)).to.deep.equal([
      'fail one, pending two, pending bug, fail row 1, pending row 2',
      'pass one, pass two, fail bug, pass row 1, pass row 2',
    ]);
  });

  it('keeps the timeout', async () => {
    const runs = await runThrice(() => {
      feature('f').expect(() => sleep(globalThis.delay ?? 0));
    }, 'globalThis.delay = 500;');
    expect(runs).to.deep.equal(['pass f', 'fail f', 'fail f']);
  });

  it('asks an async function again, and keeps the rows of a stream', async () => {
    const runs = await runThrice(() => {
      let calls = 0;
      feature('call #n')
        .expect(() => true)
        .where(async () => [{ n: ++calls }]);
      const stream = (async function* () {
        yield { n: 1 };
      })();
      feature('stream #n')
        .expect(() => true)
        .where(stream);
    });
    expect(runs).to.deep.equal([1, 2, 3].map((n) => `pass call ${n}, pass stream 1`));
  });

  it('takes in the features of a file that is added', async () => {
    const runs = await runThrice(
      () => {
        feature('f').expect(() => true);
      },
      "if (n === 0) { mocha.files = ['more.mjs']; await mocha.loadFilesAsync(); }",
      { 'more.mjs': "import { feature } from 'blockspec'; feature('g').expect(() => false);" },
    );
    expect(runs).to.deep.equal(['pass f', 'pass f, fail g', 'pass f, fail g']);
  });
});

it('a test that runs a Mocha of its own keeps its run apart from that one', async () => {
  const doubtful = "feature('f').given(() => ({ box: {} })).expect(({ box }) => (box.size = 1));";
  const run = await runMocha(
    {
      'inner.cjs': `const { feature } = require('blockspec'); ${doubtful} feature('g').expect(() => false);`,
      'spec.mjs': withPrelude(`import Mocha from 'mocha';
        ${doubtful}
        it('runs another', (done) => void new Mocha({ reporter: class {} }).addFile('inner.cjs').run((failures) => (log(failures), done())));
        spec('later').setupSpec(() => ({ n: 1 })).feature('h').expect(({ n }) => n === 1);`),
    },
    { needsOwnProcess: true },
  );
  expect(run.expectGreen(3).log).to.deep.equal([1]);
  run.expectDoubts(/^inner.cjs:1/, /^spec.mjs:2/);
});
