import { expect } from 'chai';
import { doubted, green, PARALLEL, red, runMocha, scenarios, withPrelude, tagFor } from '../support/run-mocha.js';

describe('a bad table, zip, combine or row', () => {
  const OTHER = "feature('other').expect(() => true);";
  const using = (rows) => `feature('f').expect(() => true).where(${rows});`;
  const RAGGED = "table('a | b\\n1')";
  const run = (body, options) =>
    runMocha({ 'a.spec.mjs': withPrelude(body), 'b.spec.mjs': withPrelude(OTHER) }, options);

  for (const [how, body, message, passes = 1] of [
    ['in where()', using(RAGGED), 'Table line 2'],
    ['from zip()', using('zip({ a: [1], b: [] })'), 'columns of equal length'],
    ['from combine()', using('combine({ a: Array(600).fill(0), b: Array(600).fill(0) })'), 'more than 250,000 rows'],
    ['from row()', using('[row({ a: 1 }, { skipped: true })]'), 'no option "skipped"'],
    ['spread among good rows', using(`[...${RAGGED}, { a: 1 }]`), 'Table line 2'],
    ['allowed to be empty', using(`${RAGGED}, { allowEmpty: true }`), 'Table line 2'],
    ['in a function', using(`() => [...${RAGGED}, { a: 1 }]`), 'Table line 2'],
    ['made earlier and filtered', `const rows = ${RAGGED}.filter(Boolean); ${using('rows')}`, 'Table line 2'],
    ['made earlier and spread', `const rows = [...${RAGGED}, { a: 1 }]; ${using('rows')}`, 'Table line 2', 2],
    ['in a file with no feature', `for (const one of ${RAGGED}) it('plain', () => {});`, 'Table line 2'],
  ]) {
    for (const args of [[], PARALLEL]) {
      it(`${how} is one failure, and the rest still runs ${args[0] ?? ''}${tagFor(args)}`, async () => {
        const result = await run(body, { args });
        expect(result.message).to.include(message);
        expect([result.code, result.states.filter((state) => state === 'passed').length]).to.deep.equal([1, passes]);
      });
    }
  }

  const SPREAD = `const rows = [...${RAGGED}, { a: 1 }]; feature('wanted').tag('x').expect(() => true).where(rows)`;
  for (const [body, ...args] of [[SPREAD, '--grep', 'wanted'], [SPREAD, '--tags=x'], [`${SPREAD}.only()`]]) {
    it(`is not lost by ${args[0] ?? '.only()'}`, async () => {
      const result = await run(body, { args });
      expect([result.code, result.message.slice(0, 12)]).to.deep.equal([1, 'Table line 2']);
    });
  }

  it('is thrown in a test, also if that is the first to import blockspec', async () => {
    const importing = (text) =>
      runMocha(`it('plain', async () => void (await import('blockspec')).table('${text}'));`, {
        needsOwnProcess: true,
      });
    expect((await importing('a | b\\n1')).message).to.include('Table line 2');
    expect((await importing('a')).code).to.equal(0);
  });

  it('that is only doubtful is told at its call, and fails under strict', async () => {
    const body = `const rows = table('a\\n[1]').map((one) => ({ ...one }));\n${using('rows')}`;
    doubted(2, /^a\.spec\.mjs:1: Table line 2: \[1\] is text/)(await run(body));
    expect((await run(body, { env: { BLOCKSPEC_STRICT: '1' } })).message).to.include('because strict is on');
  });
});

describe('fromFixtures', () => {
  const scenario = scenarios();

  scenario(
    'reads its rows after setupSpec and the resources, which start once',
    () => {
      const db = resource('db', { scope: 'spec', start: () => (log('start'), [1]), stop: () => log('stop') });
      spec('s')
        .use(db)
        .setupSpec(({ db }) => (log('setupSpec'), db.push(2), { name: 'n' }))
        .cleanupSpec(() => log('cleanupSpec'))
        .feature('#name #id')
        .expect(({ id, db }) => db.includes(id))
        .where(fromFixtures(async ({ db, name }) => db.map((id) => ({ id, title: name }))));
    },
    (run) => expect(run.expectGreen(2).log).to.deep.equal(['start', 'setupSpec', 'cleanupSpec', 'stop']),
  );
  scenario(
    'starts nothing for a feature that is skipped',
    "spec('s').setupSpec(() => log('set up')).feature('f').skip().expect(() => true).where(fromFixtures(() => [{ a: 1 }]));",
    (run) => expect([run.states, run.log]).to.deep.equal([['pending'], []]),
  );
  scenario(
    'takes a feature’s own resource',
    "feature('f').use(resource('n', { scope: 'spec', start: () => 2 })).where(fromFixtures(({ n }) => zip({ a: [n] }))).expect(({ a }) => a === 2);",
    green,
  );
  scenario(
    'fails one test for whatever keeps it from its rows',
    () => {
      const using = (outer, read) =>
        outer
          .feature('f')
          .expect(() => true)
          .where(fromFixtures(read));
      using(
        spec('s').setupSpec(() => assert.fail('no database')),
        () => [{ a: 1 }],
      );
      using(
        spec('s').setup(() => ({ each: 1 })),
        ({ each }) => [{ each }],
      );
      using(spec('s'), () => []);
      using(spec('s'), () => Promise.reject(new Error('no table')));
      using(spec('s'), [{ a: 1 }]);
      using(spec('s').timeout(20), never);
    },
    red(
      /no database[^]*setupSpec/,
      'No variable is named "each"',
      'was given no rows',
      'no table',
      'fromFixtures() needs a function',
      'the source of rows',
    ),
  );
});
