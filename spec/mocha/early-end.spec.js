import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../support/run-mocha.js';
import { workspace } from '../support/workspace.js';

const MODES = { serially: [], 'in parallel': PARALLEL, 'in parallel with the plugin': [...PARALLEL, ...PLUGIN] };

for (const [mode, args] of Object.entries(MODES)) {
  describe(`a run that would end green by accident, ${mode}${tagFor(args)}`, () => {
    it('is red if the subject exits, and names the test', async () => {
      const run = await runMocha(
        () => {
          feature('first').expect(() => true);
          feature('the command')
            .use(captureOutput())
            .when('it runs', () => process.exit(0))
            .then(() => false);
          feature('last').expect(() => true);
        },
        { args },
      );
      expect(run.code).to.equal(1);
      expect(run.stderr).to.include(
        'blockspec: The process ended while "the command when it runs" was running. 2 tests had not finished. If the code',
      );
    });

    it('goes on past 10,000 skipped rows', async () => {
      const run = await runMocha(
        () => {
          feature('skipped')
            .skip()
            .expect(() => true)
            .where(Array.from({ length: 10_000 }, (_row, n) => ({ n })));
          feature('broken').expect(() => false);
        },
        { args, reporter: 'dot' },
      );
      expect(run.stdout).to.include('10000 pending').and.include('1 failing');
      expect(run.code).to.equal(1);
    });

    for (const [how, declare, message] of [
      ['an awaited timer in describe', 'describe("d", async () => { await sleep(80); late(); })', 'declared after'],
      [
        'a describe that rejects',
        'describe("d", async () => { await sleep(80); throw new Error("no rows"); })',
        'no rows',
      ],
      ['a describe that hangs', 'describe("d", async () => { await never(); late(); })', 'It had not finished 300 ms'],
    ]) {
      it(`is red for a feature after ${how}, also with --exit`, async () => {
        const spec = withLate(declare);
        const run = await runMocha(
          { 'a.spec.mjs': spec, 'b.spec.mjs': withLate('feature("fine").expect(() => true)') },
          { args: [...args, '--exit', '--timeout', '300'] },
        );
        expect(run.code).to.be.above(0);
        expect(run.messages.join() + run.stderr).to.include(message);
      });
    }

    it('is red for a file whose only feature comes from a callback', async () => {
      const run = await runMocha(withLate('sleep(80).then(() => void late())'), { args });
      expect(run.code).to.be.above(0);
      expect(run.messages.join() + run.stderr).to.include('declared after Mocha had collected its tests');
    });

    for (const [delay, holds] of [
      [30, true],
      [500, false],
      [500, true],
    ]) {
      // With no plugin, a worker that has ended its last file has no way to the main process.
      if (delay === 500 && holds && mode === 'in parallel') continue;
      it(`is red if a timer throws ${delay} ms after its file, while another file ${holds ? 'passes' : 'fails'}`, async () => {
        const run = await runMocha(
          {
            'a.spec.mjs': withLate(
              `feature('a').expect(() => setTimeout(() => (writeFileSync('thrown', ''), assert.fail('boom')), ${delay}))`,
            ),
            'b.spec.mjs': withLate(
              `feature('b').expect(() => eventually(() => existsSync('thrown'), { timeout: 9000 })).and(() => sleep(100, ${holds}))`,
            ),
          },
          { args: [...args, '--timeout', '10000'] },
        );
        expect([run.code > 0, run.tests.length]).to.deep.equal([true, 2]);
        expect(run.messages.join() + run.stderr).to.include('boom');
      });
    }

    const TAGGED = {
      'a.spec.mjs': () => {
        feature('async')
          .tag('t')
          .expect(() => true)
          .where(async () => [row({ n: 1 }, { tags: ['slow'] })]);
      },
      'b.spec.mjs': () => {
        feature('other')
          .tag('u')
          .expect(() => true);
      },
    };
    const plain = { 'c.spec.mjs': "it('plain', () => {});" };
    for (const [what, files, extra] of [
      ['leave out every row of an async source', TAGGED, ['--tags=t and not slow']],
      ['select nothing', TAGGED, ['--tags=nope']],
      ['select nothing beside plain tests', { ...TAGGED, ...plain }, ['--tags=nope']],
      ['come from a .mocharc', { ...TAGGED, ...plain, '.mocharc.json': '{ "tags": "nope" }' }, []],
    ]) {
      it(`is red if the tags ${what}`, async () => {
        const env = { TMPDIR: workspace() };
        const run = await runMocha(files, { args: [...args, ...extra], env });
        expect(run.code).to.be.above(0);
        expect(run.messages.join() + run.stderr).to.include('selects no test');
        expect(readdirSync(env.TMPDIR)).to.deep.equal([]);
      });
    }

    it('stays green if the tags select a test in one file only', async () => {
      const run = await runMocha({ ...TAGGED, '.mocharc.json': '{ "tags": "u" }' }, { args });
      expect([run.titles, run.code]).to.deep.equal([['other'], 0]);
    });

    it('is red for skipped rows of a rollup under --forbid-pending', async () => {
      const spec = () => {
        feature('#n')
          .rollup()
          .skipIf(({ n }) => n === 3)
          .expect(() => true)
          .where([{ n: 1 }, row({ n: 2 }, { skip: true }), { n: 3 }]);
      };
      (await runMocha(spec, { args: [...args, '--forbid-pending'] })).expectRed(
        /^2 of 3 rows failed:\n\n2:\n {2}Error: Pending row forbidden/,
      );
      (await runMocha(spec, { args })).expectGreen(1);
    });

    for (const modifier of ['failing()', 'retry(1)']) {
      it(`is red for an exception in a timer that a failure under .${modifier} left behind`, async () => {
        const run = await runMocha(
          withLate(`
            const jobs = [];
            feature('starts').${modifier}.expect((_vars, { attempt }) =>
              attempt > 1 || (setInterval(() => jobs.shift()?.(), 5).unref(), false));
            feature('uses').when(() => (jobs.push(() => assert.fail('in the job')), sleep(40))).then(notThrown());`),
          { args },
        );
        expect(run.message).to.match(/in the job[^]*code that "starts" left running/);
        expect(run.code).to.equal(1);
      });
    }
  });
}

function withLate(code) {
  return `import { eventually, feature, notThrown } from 'blockspec'; import assert from 'node:assert';
    import { existsSync, writeFileSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    const never = () => new Promise(() => {}), late = () => feature('late').expect(() => true);
    ${code};`;
}

describe('the guard on the end of the process', () => {
  const exitsAfter = (holds, exit) => withLate(`feature('f').expect(() => ${holds}); ${exit}`);
  const HOOK = 'after(() => process.exit(0))';
  const teardown = { 'setup.mjs': 'export const mochaGlobalTeardown = () => process.exit(0);' };

  it('is red for an exit in a plain test, or in a hook before the tests', async () => {
    for (const [code, name] of [
      ["it('plain', () => process.exit(0))", '"plain" was running. 2 tests'],
      ['before(() => process.exit(0))', '""before all" hook in "{root}"" was running. 1 test had'],
    ]) {
      const run = await runMocha(exitsAfter(true, code));
      expect([run.code, run.stderr.includes(name)], run.stderr).to.deep.equal([1, true]);
    }
  });

  it('keeps an exit code that is not 0', async () => {
    expect((await runMocha(exitsAfter('process.exit(3)', ''))).code).to.equal(3);
  });

  it('is red for an exit while the files load', async () => {
    const run = await runMocha(
      {
        'main.mjs': 'process.exit(0);',
        'spec.mjs': "import 'blockspec'; import './main.mjs';",
      },
      { needsOwnProcess: true },
    );
    expect([run.code, run.stderr]).to.satisfy(([code, text]) => code === 1 && text.includes('files were loading'));
  });

  it('is red for an exit in a last hook or the global teardown only after a failure', async () => {
    for (const holds of [true, false]) {
      const runs = await Promise.all([
        runMocha(exitsAfter(holds, HOOK)),
        runMocha({ ...teardown, 'spec.mjs': exitsAfter(holds, '') }, { args: ['--require', './setup.mjs'] }),
      ]);
      expect(runs.map(({ code }) => code)).to.deep.equal(holds ? [0, 0] : [1, 1]);
      expect(runs.map(({ stderr }) => stderr.includes('There had been 1 failure.'))).to.deep.equal([!holds, !holds]);
    }
  });

  it('is red for a late failure that an exit follows', async () => {
    const leak = '(setTimeout(() => Promise.reject(new Error("late")), 50), setTimeout(() => process.exit(0), 90))';
    const run = await runMocha(exitsAfter(leak, ''));
    expect([run.code, run.stderr.includes('late')]).to.deep.equal([1, true]);
  });

  it('is silent under --bail and --grep, which leave tests unrun on purpose', async () => {
    const spec = withLate(`for (let n = 0; n < 9000; n++) feature('f' + n).expect(() => n > 0); ${HOOK}`);
    const [bailed, picked] = await Promise.all([
      runMocha(spec.replace(HOOK, ''), { args: ['--bail'] }),
      runMocha(spec, { args: ['--grep', 'f8999'] }),
    ]);
    expect([bailed.states, bailed.stderr, picked.code, picked.stderr]).to.deep.equal([['failed'], '', 0, '']);
  });
});

describe('rows that come after the run has begun', () => {
  for (const reporter of ['progress', 'landing']) {
    it(`reach the summary of the ${reporter} reporter`, async () => {
      const run = await runMocha(
        () => {
          feature('#n')
            .expect(({ n }) => n < 48)
            .where(async () => Array.from({ length: 50 }, (_row, n) => ({ n })));
        },
        { reporter },
      );
      expect(run.stdout).to.include('48 passing').and.include('2 failing');
      expect([run.code, run.stderr]).to.deep.equal([2, '']);
    });
  }
});

describe('a failure after the last test', () => {
  const options = { reporter: 'blockspec/reporter', args: ['--reporter-option', 'junit=junit.xml,json=run.json'] };
  for (const [what, code, message] of [
    ['a rejection', '[sleep(80).then(() => assert.fail("afterwards"))]', 'afterwards'],
    ['an exception', 'setTimeout(() => assert.fail("afterwards"), 80)', 'afterwards'],
    ['an exit', 'process.exit(0)', 'The process ended while'],
  ]) {
    it(`is in the files of the report: ${what}`, async () => {
      const run = await runMocha(withLate(`feature('f').expect(() => ${code})`), options);
      expect(run.code).to.be.above(0);
      expect(run.read('junit.xml'))
        .to.match(/<testsuites [^>]*failures="1"/)
        .and.include(message);
      expect(JSON.parse(run.read('run.json')).totals.failed).to.equal(1);
    });
  }

  it('is in them also if only Mocha knows why', async () => {
    const run = await runMocha(withLate(''), { ...options, args: [...options.args, '--fail-zero'] });
    expect([run.code, JSON.parse(run.read('run.json')).totals.failed]).to.deep.equal([1, 1]);
  });
});
