import { expect } from 'chai';
import { PARALLEL, red, runMocha, scenarios, tagFor } from '../support/run-mocha.js';

const where = (source) => `feature('#a').expect(({ a }) => a > 0).where(${source});`;

for (const [mode, args] of Object.entries({ serial: [], parallel: PARALLEL })) {
  describe(`where, ${mode}${tagFor(args)}`, () => {
    const scenario = scenarios({ args: [...args, '--timeout', '500'] });
    const ROWS = '[{ a: 0 }, { a: 1 }]';
    for (const source of [
      `Object.freeze(${ROWS}.map(Object.freeze))`,
      `new Set(${ROWS})`,
      `(function* () { yield* ${ROWS}; })()`,
      `() => ${ROWS}`,
      `() => () => ${ROWS}`,
      `sleep(5, ${ROWS})`,
      `() => sleep(5, ${ROWS})`,
      `async () => ${ROWS}`,
      `async function* () { yield* ${ROWS}; }`,
      `(async function* () { yield* ${ROWS}; })()`,
    ]) {
      scenario(`takes ${source}, and a failing row does not stop the next`, where(source), (run) =>
        expect([run.titles, run.states]).to.deep.equal([
          ['0', '1'],
          ['failed', 'passed'],
        ]),
      );
    }

    for (const [source, message] of [
      ['[]', /^where\(\) was given no rows.*\n\nDeclared at spec.mjs:1\.$/],
      ['async () => []', 'where() was given no rows'],
      ['[{ a: 1 }, 2]', 'Row #1 of where() is 2, but a row must be an object'],
      ['[[1]]', 'Row #0 of where() is [ 1 ]'],
      ['[null]', 'Row #0 of where() is null'],
      ['{ a: [1] }', 'For columns use zip() or combine().'],
      ["'rows.csv'", 'and for a file fromFile(path).'],
      ['() => {}', 'but got undefined'],
      ['() => null.x', 'The source of rows for where() threw TypeError'],
      ["Promise.reject(new Error('down'))", 'The source of rows for where() threw Error: down'],
      ["(function* () { yield { a: 1 }; throw new Error('half'); })()", 'threw Error: half'],
      ['never()', 'Timeout of 500 ms exceeded in the source of rows'],
      ['[], { allowEmty: true }', 'where() has no option "allowEmty"'],
      ['async () => [row({ a: 1 }, { only: true })]', 'A row of an async source cannot be { only }'],
    ]) {
      scenario(`fails one test for ${source}`, where(source), red(message));
    }
  });
}

describe('where, with Mocha’s options', () => {
  const only = () => {
    it('plain', () => {});
    feature('#a')
      .expect(() => true)
      .where([{ a: 1 }, row({ a: 2 }, { only: true })]);
  };

  for (const args of [['--forbid-only'], PARALLEL]) {
    it(`does not get a row’s only past ${args[0]}`, async () => {
      const run = await runMocha(only, { args });
      expect(run.code).not.to.equal(0);
      expect(run.messages.join() + run.stderr).to.include('.only');
    });
  }

  it('refuses endless sources within a small heap', async () => {
    const run = await runMocha(
      () => {
        function* endless() {
          for (let n = 0; ; n++) yield { n, text: `row ${n}` };
        }
        feature('sync')
          .expect(() => true)
          .where(endless());
        feature('async')
          .timeout(0)
          .expect(() => true)
          .where(async function* () {
            yield* endless();
          });
      },
      { node: ['--max-old-space-size=512'] },
    );
    run.expectRed('more than 250,000 rows, which is the limit for one feature', 'configure({ maxRows })');
  });

  it('runs each row of a long table once, in order, with Mocha’s retries in their place', async () => {
    const run = await runMocha(
      () => {
        let next = 0;
        feature('f')
          .expect(({ n }, { attempt }) => (n % 5000 > 0 || attempt > 1) && n === next++)
          .where(Array.from({ length: 10_500 }, (_, n) => ({ n })));
      },
      { args: ['--retries', '1'] },
    );
    run.expectGreen(10_500);
  });

  it('takes its limit from configure', async () => {
    const run = await runMocha(
      {
        'rows.csv': 'a\n1\n2\n3',
        'spec.mjs': () => {
          configure({ maxRows: 2 });
          for (const source of [[{}, {}], [{}, {}, {}], fromFile('rows.csv')])
            feature('f')
              .expect(() => true)
              .where(source);
        },
      },
      { needsOwnProcess: true },
    );
    expect(run.states).to.deep.equal(['passed', 'passed', 'failed', 'failed']);
    expect(run.messages[1]).to.include('rows.csv has more than 2 rows');
  });
});
