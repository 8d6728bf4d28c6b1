import { expect } from 'chai';
import { generatedSpec, withFastCheck } from '../support/generated-spec.js';
import { allGreen, doubted, green, PLUGIN, red, runMocha, scenarios, text } from '../support/run-mocha.js';

describe('generated rows', () => {
  const plain = scenarios();
  const scenario = (title, body, check) => plain(title, withFastCheck(body), check);

  scenario(
    'can be taken by shared blocks',
    () => {
      feature('f')
        .include(blocks().expect('#n is small', ({ n }) => n < 10))
        .where(forAll({ n: fc.nat() }));
    },
    red('✗ expect 10 is small'),
  );
  scenario(
    'are doubted inside a describe with a hook for each test',
    () => {
      describe('d', () => {
        afterEach(() => {});
        feature('f')
          .expect(() => true)
          .where(forAll({ n: fc.nat() }, { runs: 2 }));
      });
    },
    doubted('[hook-for-all-rows]'),
  );
  scenario(
    'are one test, in which each row is a whole iteration',
    () => {
      const seen = new Set();
      spec('s')
        .setupSpec(() => log('setupSpec'))
        .use(resource('own', { scope: 'iteration', start: () => ({}), stop: () => log('stop') }))
        .setup(() => ({ sink: mock('sink') }))
        .feature('f')
        .listen({ iterationStarted: ({ index }) => log(index), blockExited: ({ keyword }) => log(keyword) })
        .where(forAll({ n: fc.nat() }, { runs: 2 }))
        .when(({ sink, n, own }) => (seen.add(sink).add(own), sink.take(n)))
        .then(interactions(({ sink, n }) => on(sink).take(n)))
        .cleanup(() => log(seen.size));
    },
    (run) => {
      expect(green(run).titles).to.deep.equal(['generated rows']);
      expect(run.log.join(' ')).to.equal('setupSpec 0 when then 2 cleanup stop 1 when then 4 cleanup stop');
    },
  );

  scenario(
    'are 100 by default, after the examples, and each has its own timeout',
    () => {
      feature('f')
        .timeout(300)
        .where(forAll({ n: fc.nat() }, { examples: [{ n: -1 }, { n: -2 }] }))
        .expect(({ n }) => (log(n), sleep(5)));
    },
    (run) => {
      expect(green(run).log).to.have.length(102);
      expect(run.log.map((n) => Math.min(n, 0)).slice(0, 3)).to.deep.equal([-1, -2, 0]);
    },
  );

  scenario(
    'are those that fast-check makes of the same seed',
    async () => {
      const arbitraries = [fc.nat(), fc.array(fc.string())];
      await fc.assert(
        fc.property(...arbitraries, (n, list) => log([n, list])),
        { seed: 7, numRuns: 5 },
      );
      feature('f')
        .where(forAll({ n: arbitraries[0], list: arbitraries[1] }, { seed: 7, runs: 5 }))
        .expect(({ n, list }) => log([n, list]));
    },
    (run) => expect(green(run).log.slice(5)).to.have.length(5).and.deep.equal(run.log.slice(0, 5)),
  );

  scenario(
    'fail with the message of the smallest row, its seed and a command',
    () => {
      feature('f')
        .where(forAll({ a: fc.integer({ min: 50, max: 50 }), b: fc.nat() }, { seed: 3, examples: [{ a: 50, b: 999 }] }))
        .given('a limit of #a', ({ a }) => ({ limit: a * 2 }))
        .expect(({ b, limit }) => b < limit);
    },
    (run) =>
      expect(run.message.replace(/shrunk \d+/, 'shrunk N').replace(/npx mocha .* (?=spec\.mjs --at)/, '… ')).to
        .equal(text`
        Condition not satisfied:

          b < limit
          | | |
          | | 100
          | false
          100

        Blocks:
          ✓ given a limit of 50
          ✗ expect

        Row #0: a: 50, b: 100

        Found after 1 generated row, and shrunk N times from a: 50, b: 999.

        The seed is 3. To get the same rows again:
          … spec.mjs --at=spec.mjs:2 --seed=3`),
  );

  scenario(
    'shrink a broken interaction, with a new mock for each row',
    () => {
      feature('f')
        .where(forAll({ n: fc.nat() }))
        .given(() => ({ sink: mock('sink') }))
        .when(({ sink, n }) => n < 7 && sink.take())
        .then(interactions(({ sink }) => on(sink).take()));
    },
    red(/expected 1 call, got 0[^]*Row #\d+: n: 7\n/),
  );

  scenario(
    'come from one arbitrary, whose missing columns are undefined',
    () => {
      feature('f')
        .where(forAll(fc.record({ a: fc.nat(), b: fc.nat() }, { requiredKeys: ['b'] })))
        .expect(({ a, b }) => a !== undefined || b < 10);
    },
    red(/: (a: undefined, b: 10|b: 10, a: undefined)\n/),
  );

  scenario(
    'come from fixtures, a function or a promise',
    () => {
      const fixed = spec('s').setupSpec(() => ({ ids: [4] }));
      const rows = (n) => forAll({ n: fc.constant(n) });
      for (const source of [fromFixtures(({ ids }) => rows(ids[0])), () => rows(5), Promise.resolve(rows(6))])
        fixed
          .feature('f')
          .expect(({ n }) => n < 0)
          .where(source);
    },
    red('Row #0: n: 4', 'Row #0: n: 5', 'Row #0: n: 6'),
  );

  describe('that the subject changes', () => {
    scenario(
      'are reported and shrunk as they were generated',
      () => {
        class Box {
          #items;
          constructor(items) {
            this.#items = items;
          }
          empty() {
            return this.#items.splice(0);
          }
        }
        const lists = fc.array(fc.record({ n: fc.nat() }, { noNullPrototype: true }));
        const spoil = (items) => items.map((item) => [item.n, (item.n = -1)][0]);
        feature('plain data')
          .where(forAll({ list: lists, other: fc.nat() }))
          .when(({ list }) => spoil(list.splice(0)))
          .then(({ result }) => result.filter((n) => n > 9).length < 2);
        feature('an instance')
          .where(forAll({ box: fc.array(fc.nat()).map((items) => new Box(items)), other: fc.nat() }))
          .when(({ box }) => box.empty())
          .then(({ result }) => result.filter((n) => n > 9).length < 2);
        feature('whole rows')
          .where(forAll(fc.record({ set: fc.uniqueArray(fc.nat()).map((items) => new Set(items)) })))
          .when(({ set }) => [set.size, set.clear()][0])
          .then(({ result }) => result < 1);
      },
      (run) => {
        run.expectRed(
          ': list: [ { n: 10 }, { n: 10 } ], other: 0\n',
          ': box: Box { #items: [ 10, 10 ] }, other: 0\n',
          ': set: Set(1) { 0 }\n',
        );
        expect(run.messages.join()).not.to.match(/flaky|made again/);
      },
    );

    scenario(
      'are reported as they were, and neither retried nor called flaky, if they are a constant or an example',
      () => {
        const failsOnce = (rows) =>
          describe('d', function () {
            this.retries(1);
            feature('f')
              .retry(1)
              .where(rows)
              .when(({ list }) => list.splice(0))
              .then(({ result }) => result.length === 0);
          });
        failsOnce(forAll({ list: fc.constant([3, 1]) }));
        failsOnce(forAll({ list: fc.constant([]) }, { examples: [{ list: [3, 1] }] }));
      },
      red(...Array(2).fill(/list: \[ 3, 1 \]\n\nFound after 1 generated row\.\n\nThe row could not be made again/)),
    );

    scenario(
      'are generated again for a retry, also beside a context, and not retried if a private field of a constant changed',
      () => {
        feature('context')
          .retry(1)
          .where(forAll({ pair: fc.tuple(fc.array(fc.nat(), { minLength: 1 }), fc.context()) }))
          .when(({ pair: [list, context] }) => (context.log('seen'), list.splice(0)))
          .then(({ result }) => result.length === 0);
        class Counter {
          name = 'c';
          #calls = 0;
          next() {
            return ++this.#calls;
          }
        }
        for (const retry of [0, 1])
          describe('d', function () {
            this.retries(1 - retry);
            feature('private')
              .retry(retry)
              .where(forAll({ held: fc.record({ counter: fc.constant(new Counter()) }) }, { runs: 1 }))
              .expect(({ held }) => held.counter.next() > 1);
          });
      },
      red(/pair: \[ \[ 0 \], {"logs":\["seen"\]} \]/, 'could not be made again', 'could not be made again'),
    );

    scenario(
      'are new for each retry, while constants keep their identity',
      () => {
        const ADMIN = { role: 'admin' };
        const users = fc.array(fc.record({ user: fc.constant(ADMIN) }), { minLength: 1 });
        feature('retried')
          .retry(1)
          .where(forAll({ users }))
          .when(({ users }) => users.splice(0))
          .then(({ result }, { attempt }) => attempt === 2 && result[0].user === ADMIN);
        feature('shrunk')
          .where(forAll({ users }))
          .expect(({ users }) => users.filter(({ user }) => user === ADMIN).length < 3);
      },
      (run) => {
        expect(run.states).to.deep.equal(['passed', 'failed']);
        expect(/Row #.*/.exec(run.message)[0].match(/admin/g)).to.have.length(3);
      },
    );

    scenario(
      'are still shrunk by what they saw, if fast-check keeps track of that',
      () => {
        feature('gen')
          .where(forAll({ g: fc.gen() }))
          .given(({ g }) => ({ n: g(fc.nat) }))
          .expect(({ n }) => n < 10);
        const command = (name) =>
          fc.constant({ check: () => true, run: (_model, seen) => seen.push(name), toString: () => name });
        feature('commands')
          .where(forAll({ commands: fc.commands([command('a'), command('b')]) }, { seed: 0 }))
          .given(() => ({ seen: [] }))
          .when(({ commands, seen }) => fc.modelRun(() => ({ model: {}, real: seen }), commands))
          .then(({ seen }) => seen.filter((name) => name === 'b').length < 2);
      },
      red(/: g: \[10\]\n/, /: commands: b,b /),
    );
  });

  describe('while shrinking', () => {
    scenario(
      'call a failure flaky if it does not come back, and only then',
      () => {
        let calls = 0;
        feature('flaky')
          .where(forAll({ n: fc.nat() }))
          .expect(() => ++calls !== 5);
        feature('steady')
          .where(forAll({ n: fc.nat() }))
          .expect(({ n }) => n < 5);
      },
      red(/Found after 5 generated rows\.\n\nThis failure is flaky/, /^(?![^]*flaky)/),
    );

    scenario(
      'stop at the time limit, and clean up after each row that timed out',
      () => {
        feature('f')
          .timeout(100)
          .where(forAll({ n: fc.integer({ min: 0, max: 2 ** 40 }) }, { shrinkTime: 250, examples: [{ n: 2 ** 40 }] }))
          .given(() => log('start'))
          .expect(({ n }) => n < 10 || never())
          .cleanup(() => log('end'));
      },
      (run) => {
        run.expectRed(/^Timeout of 100 ms[^]*Shrinking was stopped after 250 ms/);
        expect(run.log.join(' ')).to.match(/^start end( start end){1,6}$/);
      },
    );

    scenario(
      'keep the first failure if the smallest is another',
      () => {
        feature('f')
          .where(forAll({ n: fc.nat() }, { examples: [{ n: 500 }] }))
          .when(({ n }) => n > 100 && null.x)
          .then(({ n }) => n > 100);
      },
      red(/^Condition not satisfied[^]*n: 0\n[^]*That row had failed in another way:\n {2}TypeError/),
    );

    scenario(
      'keep the failure if an arbitrary throws',
      () => {
        feature('f')
          .where(forAll({ n: (fc.noBias?.(fc.nat()) ?? fc.nat().noBias()).map((n) => (n === 0 ? null.x : n)) }))
          .expect(() => false);
      },
      red(/^Condition not satisfied[^]*Also failed in the generated rows.*\n {2}An arbitrary of forAll\(\) threw/),
    );

    scenario(
      'report a misuse, or a failure that is not the row’s, at once',
      () => {
        const rows = forAll({ n: fc.integer({ min: 100 }) });
        const counted = { iterationStarted: ({ feature }) => log(feature.name) };
        feature('misuse')
          .listen(counted)
          .where(rows)
          .expect(({ m }) => m > 0);
        feature('listener')
          .listen(counted)
          .listen({ blockEntered: () => null.x })
          .where(rows)
          .expect(() => true);
        spec('s')
          .setupSpec(() => null.x)
          .feature('setupSpec')
          .listen(counted)
          .where(rows)
          .expect(() => true);
      },
      (run) =>
        expect(run.expectRed('"m"', 'listener threw', 'setupSpec').log).to.deep.equal([
          'misuse',
          'listener',
          'setupSpec',
        ]),
    );
  });

  describe('that are discarded', () => {
    scenario(
      'are replaced, by skip(), pre() or a rule',
      () => {
        const rows = forAll({ n: fc.nat() }, { runs: 20 });
        const even = ({ n }) => (log(n % 2), n % 2 === 0);
        feature('skip')
          .where(rows)
          .given(({ n }, { skip }) => n % 2 && skip())
          .expect(even);
        feature('pre')
          .where(rows)
          .when(({ n }) => (fc.pre(n % 2 === 0), null.x))
          .then(thrown())
          .and(even);
        feature('rule')
          .skipIf(({ n }) => n % 2)
          .where(rows)
          .expect(even);
      },
      (run) => expect(allGreen(3)(run).log).to.deep.equal(Array(60).fill(0)),
    );

    scenario(
      'are named if their rule throws',
      () => {
        feature('f')
          .skipIf(({ n }) => n > 4 && null.x)
          .where(forAll({ n: fc.nat() }))
          .expect(() => true);
      },
      red(/Failed in the condition of \.skipIf\(\)[^]*: n: 5\n/),
    );

    scenario(
      'fail the test if they are too many',
      () => {
        feature('all')
          .where(forAll({ n: fc.nat() }, { runs: 2 }))
          .expect((_vars, { skip }) => skip());
        feature('nearly all')
          .failing()
          .where(forAll({ n: fc.nat() }, { runs: 2, examples: [{ n: -1 }] }))
          .requires(({ n }) => n < 0)
          .expect(() => true);
      },
      red('Too many rows were discarded: 201, while only 0 of 2 rows ran', 'only 1 of 3 rows ran'),
    );
  });

  scenario(
    'are pending if the whole feature is skipped, or an earlier step has failed',
    () => {
      const rows = forAll({ n: fc.nat() });
      const runs = () => log('ran');
      feature('skip').skip().where(rows).expect(runs);
      feature('rule')
        .skipIf(() => true)
        .where(rows)
        .expect(runs);
      const steps = spec('steps').stepwise().rollup();
      steps
        .feature('first')
        .where(rows)
        .expect(() => false);
      steps.feature('second').where(rows).expect(runs);
    },
    (run) => expect([run.states, run.log]).to.deep.equal([['pending', 'pending', 'failed', 'pending'], []]),
  );

  scenario(
    'under .failing() are pending if a row fails, and red if none does, or for a misuse',
    () => {
      for (const condition of [({ n }) => n < 5, () => true, ({ m }) => m > 0])
        feature('f')
          .failing('why')
          .where(forAll({ n: fc.nat() }))
          .expect(condition);
    },
    (run) => {
      expect(run.states).to.deep.equal(['pending', 'failed', 'failed']);
      expect(run.messages[0]).to.match(/^This is marked as failing \(why\), but no row fails[^]*The seed is/);
    },
  );

  scenario(
    'are the same when Mocha retries the test, and new when it is repeated',
    () => {
      describe('retried', function () {
        this.retries(1);
        feature('f')
          .where(forAll({ id: fc.noShrink?.(fc.uuid()) ?? fc.uuid().noShrink() }))
          .expect(({ id }) => (log(id), false));
      });
      feature('repeated')
        .repeat(2)
        .where(forAll({ id: fc.noBias?.(fc.uuid()) ?? fc.uuid().noBias() }, { runs: 1 }))
        .expect(({ id }) => log(id));
    },
    ({ states, log }) => {
      expect(states).to.deep.equal(['failed', 'passed']);
      expect([log.length, new Set(log.slice(0, 4)).size, new Set(log.slice(4)).size]).to.deep.equal([6, 1, 2]);
    },
  );

  scenario(
    'are what a table with an arbitrary in it is told to use',
    () => {
      for (const n of [fc.nat(), () => fc.nat(), mock()])
        feature('f')
          .where([{ n }])
          .expect(({ n }) => n !== 0);
    },
    doubted(3, 'The column "n" holds an arbitrary'),
  );

  it('name their seed in a failure that comes late', async () => {
    const spec = generatedSpec(() => {
      let fail;
      feature('f')
        .where(forAll({ n: fc.constant(1) }, { runs: 1, seed: 8 }))
        .expect(() => void new Promise((resolve) => (fail = resolve)).then(() => null.x) || true);
      describe('later', () => it('t', () => (fail(), sleep(20))));
    });
    expect((await runMocha(spec)).message).to.include('code that "[n: 1, #0]" of "f", with --seed=8, left running');
  });

  const REFUSED = [
    ['forAll({})', 'needs an arbitrary for each column'],
    ['forAll([fc.nat()])', 'needs an arbitrary for each column'],
    ['forAll({ n: fc.nat })', 'The column "n" of forAll() needs an arbitrary, but got [Function: nat]. Call it'],
    ['forAll({ n: [1] })', 'For fixed values use fc.constantFrom'],
    ['forAll(fc.constant(1))', 'Row #0 of forAll() is 1, but a row must be an object'],
    ['forAll({ n: fc.nat() }, { runs: 0 })', 'The option runs of forAll() needs a whole number, 1 or more'],
    ['forAll({ n: fc.nat() }, { numRuns: 5 })', 'has no option "numRuns". It has: runs, seed'],
    ['forAll({ n: fc.nat() }, { seed: 0.5 })', 'The option seed'],
    ['forAll({ n: fc.nat() }, { examples: [[1]] })', 'Row #0 of the examples of forAll() is [ 1 ]'],
    ['forAll({ n: fc.nat() }, { examples: [{ m: 1 }] })', 'it must have the columns n'],
    ['forAll({ n: fc.nat() }, { examples: [row({ n: 1 }, { skip: true })] })', 'has marks from row()'],
    ['forAll({ n: fc.nat().map(() => null.x) })', 'An arbitrary of forAll() threw TypeError'],
    ['forAll(fc.nat().map(() => null.x))', 'An arbitrary of forAll() threw TypeError'],
    ['forAll({ n: fc.nat() }), { allowEmpty: true }', 'Remove { allowEmpty: true }'],
    ['forAll({ n: fc.nat() })).rollup(', 'Remove .rollup()'],
    ['forAll({ n: fc.nat() })).stepwise(', 'Remove .stepwise()'],
    ['[{ n: 1 }, forAll({ n: fc.nat() })]', 'Row #1 of where() is from forAll(), which stands alone'],
    ['combine({ m: [1] }, forAll({ n: fc.nat() }))', 'combine()'],
    ['{ n: fc.nat() }', 'For arbitraries use forAll()'],
    ['fc.record({ n: fc.nat() })', 'For arbitraries use forAll()'],
  ];
  for (const [rows, message] of REFUSED)
    scenario(`refuse where(${rows})`, `{ feature('f').expect(() => true).where(${rows}); }`, red(message));

  it('draw the recorded values of the smallest row', async () => {
    const spec = generatedSpec(() => {
      feature('f')
        .where(forAll({ n: fc.nat() }))
        .expect(async ({ n }) => (await Promise.resolve(n * 2)) < 41);
    });
    (await runMocha(spec, { args: PLUGIN })).expectRed(/\| +42 .*\n[^]*: n: 21\n/);
  });

  for (const [name, head] of Object.entries({
    'spec.mjs':
      "import * as fc from 'fast-check'; import { feature } from 'blockspec'; import { forAll } from 'blockspec/fast-check';",
    'spec.cjs':
      "const fc = require('fast-check'), { feature } = require('blockspec'), { forAll } = require('blockspec/fast-check');",
  })) {
    it(`take fast-check’s global count and seed, but nothing that would leave rows out, in ${name}`, async () => {
      const run = await runMocha(
        {
          [name]: `${head}
          fc.configureGlobal({ numRuns: 7, seed: 5, timeout: 1, interruptAfterTimeLimit: 1, skipEqualValues: true, examples: [['x']], path: '3' });
          let rows = 0;
          const wait = () => new Promise((resolve) => setTimeout(resolve, 5));
          feature('f').where(forAll({ n: fc.constant(1) })).when(() => wait().then(() => rows++)).then(({ n }) => n === 1);
          feature('g').where(forAll({ n: fc.constant(1) })).expect(() => rows === 0);`,
        },
        { needsOwnProcess: true },
      );
      expect(run.states).to.deep.equal(['passed', 'failed']);
      expect(run.message).to.match(/rows === 0\n +\| +\|\n +7 [^]*The seed is 5\./);
    });
  }

  it('give a whole seed for a fractional one, with the same rows, and shrink in spite of endOnFailure', async () => {
    const spec = generatedSpec(() => {
      fc.configureGlobal({ seed: 0.75, endOnFailure: true });
      log(fc.sample(fc.nat(), 1)[0]);
      feature('f')
        .where(forAll({ n: fc.nat() }))
        .expect(({ n }) => (log(n), n < 5));
    });
    const first = (await runMocha(spec, { needsOwnProcess: true })).expectRed(/: n: 5\n[^]*The seed is -?\d+\. /);
    const again = await runMocha(spec, { args: [/--seed=\S+/.exec(first.message)[0]], needsOwnProcess: true });
    expect([first.log.length > 2, again.log]).to.deep.equal([true, first.log]);
  });

  it('refuse a global count of none', async () => {
    const spec = generatedSpec(() => {
      fc.configureGlobal({ numRuns: 0 });
      feature('f')
        .where(forAll({ n: fc.nat() }))
        .expect(() => false);
    });
    (await runMocha(spec, { needsOwnProcess: true })).expectRed(
      'The numRuns of fc.configureGlobal() needs a whole number, 1 or more',
    );
  });

  it('keep no memory for the rows that have run, also for a report', async () => {
    const spec = generatedSpec(() => {
      feature('f')
        .where(forAll({ list: fc.array(fc.nat()) }, { runs: 22_000 }))
        .given(() => ({ sink: [] }))
        .expect((_vars, { index }) => index % 20_000 !== 1999 || (gc(), log(process.memoryUsage().heapUsed), true));
    });
    const run = await runMocha(spec, { node: ['--expose-gc'], reporter: 'blockspec/reporter' });
    const [early, late] = run.log;
    expect(run.code).to.equal(0);
    // Fifty bytes for each row would be more.
    expect(late - early, run.stdout).to.be.below(1_000_000);
  });
});
