import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { withFastCheck } from '../../support/generated-spec.js';
import { PARALLEL, PLUGIN, red, runMocha, scenarios, text, withPrelude, tagFor } from '../../support/run-mocha.js';
import { SNAP, snapOf, snapshotProject as project, UPDATE } from '../../support/snapshot-project.js';

/** As the first release with snapshots wrote it. It must match for ever, so neither file is edited. */
const stored = (name) => readFileSync(new URL(`stored/${name}`, import.meta.url), 'utf8');

describe('matchesSnapshot()', () => {
  for (const mode of [[], [...PARALLEL, ...PLUGIN]]) {
    it(`writes and fails, then passes, then fails with a diff, until it is updated: ${mode.join(' ')}${tagFor(mode)}`, async () => {
      const mocha = project(() => {
        feature('f')
          .retry(2)
          .expect('a', () => matchesSnapshot({ n: Number(process.env.N ?? 1), same: true }))
          .and('b', () => matchesSnapshot('text', 'named'));
      });
      const first = await mocha([...mode, '--retries', '2']);
      first.expectRed(
        /^There was no snapshot "f expect a, and b 1" in __snapshots__.spec\.mjs\.snap\. It is written now/,
      );
      const entries = (n) => ({
        'f expect a, and b 1': `\n{\n  "n": ${n},\n  "same": true,\n}\n`,
        'f expect a, and b: named 1': '"text"',
      });
      expect([first.error.name, first.snap]).to.deep.equal(['BlockspecError', snapOf(entries(1))]);
      expect((await mocha(mode)).expectGreen().stderr).to.equal('');

      const changed = await mocha(mode, { N: '2' });
      changed.expectRed(text`
        The value (+) differs from the snapshot "f expect a, and b 1" in __snapshots__/spec.mjs.snap (-):

            {
          -   "n": 1,
          +   "n": 2,
              "same": true,
            }

        If the change is right, run with --snapshots=update.`);
      expect([changed.snap, changed.error.expected]).to.deep.equal([first.snap, '{\n  "n": 1,\n  "same": true,\n}']);
      const updated = (await mocha([...mode, UPDATE], { N: '2' })).expectGreen();
      expect([updated.snap, updated.stderr]).to.deep.equal([
        snapOf(entries(2)),
        `blockspec: Wrote 1 snapshot to ${SNAP}.\n`,
      ]);
      expect((await mocha(mode, { N: '3', BLOCKSPEC_SNAPSHOTS: 'update' })).snap).to.equal(snapOf(entries(3)));
      expect(readdirSync(join(updated.cwd, '__snapshots__'))).to.deep.equal(['spec.mjs.snap']);
    });
  }

  it('writes nothing with CI set, unless asked to, and refuses a bad option', async () => {
    const mocha = project(() => {
      feature('f').expect(() => matchesSnapshot(1));
    });
    expect((await mocha([], { CI: 'true' })).expectRed('As CI is set, it is not written').snap).to.equal(undefined);
    expect(await mocha(['--snapshots=yes']))
      .to.include({ code: 1, snap: undefined })
      .and.have.property('stderr')
      .include('Write --snapshots=update');
    expect((await mocha([UPDATE], { CI: 'true' })).expectGreen().snap).to.equal(snapOf({ 'f f 1': '1' }));
  });

  describe('and the stored file of version 1', () => {
    const [spec, snap] = [stored('version-1.mjs'), stored('version-1.snap')];
    const SAVED = { 'as it is': snap, 'with CRLF': snap.replaceAll('\n', '\r\n'), 'with a BOM': `\ufeff${snap}` };
    for (const [how, content] of Object.entries(SAVED)) {
      it(`match, ${how}`, async () => {
        const run = (await project(spec, { [SNAP]: content })([UPDATE])).expectGreen(12);
        expect([run.stderr, run.snap]).to.deep.equal(['', content]);
      });
    }

    it('are written alike, and hold the text exactly for JavaScript too', async () => {
      expect((await project(spec)()).snap).to.equal(snap);
      const exports = {};
      // oxlint-disable-next-line typescript/no-implied-eval
      new Function('exports', snap)(exports);
      expect(exports['#kind line ends 1']).to.equal('\n"one\r\ntwo\nthree\r \n"\n');
      expect(exports['#kind a `key` with ${x} and \\ 1']).to.equal(
        '"back`tick ${dollar} back\\slash \\` \\${ "quoted""',
      );
      expect(exports['#kind non-ASCII 1']).to.equal('"Grüße 日本語 😀 \ud800 \u2028 \ufeff \u0000 \u001b[31m\t"');
    });
  });

  it('tells apart values that a plain printer would not', async () => {
    const mocha = project(async () => {
      const { Temporal } = await import('temporal-polyfill');
      const side = new WeakMap();
      class Secret {
        #n;
        constructor(n) {
          this.#n = n;
        }
        toJSON = () => typeof this.#n;
      }
      class Sided {
        constructor(n) {
          side.set(this, n);
        }
        get n() {
          return side.get(this);
        }
      }
      const n = Number(process.env.N);
      const values = [
        { deep: [new Secret(n)] },
        new Secret(new Secret(n)),
        new Sided(n),
        new Proxy(new Secret(n), {}),
        new (class {
          currency = 'EUR';
          constructor() {
            side.set(this, n);
          }
        })(),
        new (class extends Error {
          get code() {
            return n;
          }
        })(),
        { id: 1, user: mock('user', { n }) },
        { n: 1, f: Object.assign(() => {}, { n }) },
        Object.create({ n }),
        new (class extends Map {
          #n = n;
          toJSON = () => typeof this.#n;
        })(),
        new (class extends Intl.Locale {})(['en', 'de'][n]),
        Object.defineProperty({}, 'hidden', { value: n }),
        { toJSON: () => 1, n },
        Object.assign([1], { n }),
        Object.assign(new Date(0), { n }),
        Object.assign(new Error('e'), { n }),
        new Error('e', { cause: n }),
        new [class A extends Error {}, class B extends Error {}][n]('e'),
        new URL(`https://example.com/${n}`),
        new Headers({ n }),
        new URLSearchParams({ n }),
        new Intl.NumberFormat(['en', 'de'][n]),
        Temporal.PlainDate.from({ year: 2020, month: 1, day: n + 1 }),
        Object(n),
        new DataView(new Uint8Array([n]).buffer),
        new Uint8Array(new SharedArrayBuffer(1)).fill(n).buffer,
        ['a\r\nb', 'a\nb'][n],
        ['\ud800', '\ufffd'][n],
        [['a",\n  "b'], ['a', 'b']][n],
        [new Date(0), new Date(0).toISOString()][n],
        ['x'.repeat(1_100_000), [[n]]],
      ];
      feature('#i')
        .where(values.map((_value, i) => ({ i })))
        .expect(({ i }) => matchesSnapshot(values[i]));
    });
    (await mocha([UPDATE], { N: '0' })).expectGreen(31);
    (await mocha([], { N: '0' })).expectGreen(31);
    (await mocha([], { N: '1' })).expectRed(...Array(31).fill('differs from the snapshot'));
  });

  it('shows a difference that a line diff would hide', async () => {
    const snap = snapOf({ 'f 0 1': '"a "', 'f 1 1': `"${'x'.repeat(300)}a"`, 'f 2 1': '\n"a \nb"\n' }).replaceAll(
      '`f ',
      '`#i ',
    );
    const run = await project(
      () => {
        const values = ['a\r', `${'x'.repeat(300)}b`, 'a\nb'];
        feature('#i')
          .where([{ i: 0 }, { i: 1 }, { i: 2 }])
          .expect(({ i }) => matchesSnapshot(values[i]));
      },
      { [SNAP]: snap },
    )();
    run.expectRed('+ "a\\r"', 'The strings differ at index 301', '- "a·\n');
  });

  it('gives each row a key, also in a rollup, that no retry, repeat or poll shifts', async () => {
    const mocha = project(() => {
      const rows = [{ n: 1 }, { n: 2 }];
      feature('rolled #n')
        .rollup()
        .where(rows)
        .expect(({ n }) => matchesSnapshot(n));
      feature('retried')
        .retry(1)
        .expect(() => matchesSnapshot('a'))
        .and((_vars, { attempt }) => attempt === 2 && matchesSnapshot('b'));
      const settling = () => {
        const job = { state: 'early' };
        setTimeout(() => (job.state = 'late'), 30);
        const poll = (value) => eventually(() => verifyAll(() => matchesSnapshot(value())), { timeout: 300 });
        return Promise.all([poll(() => job.state), poll(() => `also ${job.state}`)]);
      };
      feature('polled')
        .expect(settling)
        .and(() => matchesSnapshot('after'));
      it('plain', async () => {
        await settling();
        assert(matchesSnapshot('after'));
      });
    });
    const polled = (title) => ({ [`${title} 1`]: '"late"', [`${title} 2`]: '"also late"', [`${title} 3`]: '"after"' });
    const snap = snapOf({
      ...polled('plain'),
      ...polled('polled polled'),
      'retried retried 1': '"a"',
      'retried retried 2': '"b"',
      'rolled #n rolled 1 1': '1',
      'rolled #n rolled 2 1': '2',
    });
    expect((await mocha([UPDATE])).expectGreen(4).snap).to.equal(snap);
    expect((await mocha(['--repeat=2'])).expectGreen(4).stderr).to.equal('');
    expect((await mocha([UPDATE])).expectGreen(4)).to.include({ snap, stderr: '' });
  });

  it('fails a plain test with the diff, and no retry finds what the same run wrote', async () => {
    const mocha = project(() => {
      it('t', () => assert(matchesSnapshot(process.env.N)));
    });
    (await mocha(['--retries', '1'], { N: 'a' })).expectRed('There was no snapshot "t 1"');
    const { error } = (await mocha([], { N: 'b' })).expectRed('- "a"\n  + "b"');
    expect(error.stack).not.to.include('blockspec.cjs');
  });

  it('fails the run if a plain test catches its failure', async () => {
    const run = await project(
      () => {
        it('t', () => assert.throws(() => assert(matchesSnapshot(2))));
      },
      { [SNAP]: snapOf({ 't 1': '1' }) },
    )();
    expect(run.message).to.match(/- 1\n {2}\+ 2[^]*Failed in "t", which caught this and passed/);
  });

  it('keeps the right value of a known bug in an update, and no .failing() excuses a missing one', async () => {
    const spec = () => {
      for (const name of ['a', 'b'])
        feature(name)
          .failing()
          .expect(() => matchesSnapshot('wrong'));
    };
    const snap = snapOf({ 'a a 1': '"right"' });
    expect((await project(spec, { [SNAP]: snap })([UPDATE, '--grep', '^a'])).snap).to.equal(snap);
    const { states, message } = await project(spec, { [SNAP]: snap })([UPDATE]);
    expect([states, message.includes('put the right value there')]).to.deep.equal([['pending', 'failed'], true]);
  });

  it('fails an update whose value differs from one repeat to the next', async () => {
    const run = await project(() => {
      let count = 0;
      feature('f').expect(() => matchesSnapshot(++count));
    })([UPDATE, '--repeat=3']);
    run.expectRed('has had two values in this run');
  });

  it('goes on after a test has run a Mocha of its own', async () => {
    const run = await project(async () => {
      const { default: Mocha } = await import('mocha');
      it('inner', () => new Promise((resolve) => new Mocha({ reporter: class {} }).run(resolve)));
      feature('f').expect(() => matchesSnapshot(1));
    })([UPDATE]);
    expect(run.expectGreen(2).snap).to.equal(snapOf({ 'f f 1': '1' }));
  });

  it('refuses two tests with one key', async () => {
    const run = await project(() => {
      for (const n of [1, 2]) feature('f').expect(() => matchesSnapshot(n));
    })([UPDATE]);
    expect([run.states, run.snap]).to.deep.equal([['passed', 'failed'], snapOf({ 'f f 1': '1' })]);
    expect(run.message).to.include('Two tests have the snapshot "f f 1"');
  });

  describe('and its file', () => {
    const GOOD = snapOf({ 'f f 1': '1' });
    const RUNS = "require('node:fs').writeFileSync('ran', '')";
    const DAMAGED = {
      'code beside the entries': [`${GOOD}${RUNS};`, 'line 4 is not of the form'],
      'code in an entry': [snapOf({ 'f f 1': `\${${RUNS}}` }), 'line 3 is not of the form'],
      'its end cut off': [GOOD.slice(0, -4), 'line 3 cannot be read'],
      'a merge conflict': [`${GOOD}<<<<<<< HEAD\n`, 'line 4 cannot be read'],
      'a key twice': [GOOD + GOOD, 'line 6 repeats the key "f f 1"'],
      'another encoding': [Buffer.from(`\ufeff${GOOD}`, 'utf16le'), 'it is not UTF-8'],
      'a newer format': [GOOD.replace('v1', 'v2'), 'has format version 2'],
    };
    const spec = () => {
      feature('f').expect(() => matchesSnapshot(1));
    };

    it('are refused by name, and left as they are, if it is damaged', async () => {
      const folders = Object.values(DAMAGED).map(([content], index) => [`d${index}`, content]);
      const files = folders.flatMap(([folder, content]) => [
        [`${folder}/spec.mjs`, spec],
        [`${folder}/${SNAP}`, content],
      ]);
      const run = await runMocha(Object.fromEntries(files), { args: [UPDATE] });
      run.expectRed(...Object.values(DAMAGED).map(([, why], index) => new RegExp(`d${index}/${SNAP}.* ${why}`)));
      for (const [folder, content] of folders)
        expect(readFileSync(join(run.cwd, folder, SNAP))).to.deep.equal(Buffer.from(content));
      expect(existsSync(join(run.cwd, 'ran'))).to.equal(false);
    });

    it('keep the first line of another tool’s, and leave alone one that no test reads', async () => {
      const snap = snapOf({ 'f f 1': '2' }, '// Jest Snapshot v1');
      expect((await project(spec, { [SNAP]: snap })([UPDATE])).snap).to.equal(snap.replace('2', '1'));
      const unread = await project(withPrelude("it('t', () => {});"), { [SNAP]: snap })([UPDATE]);
      expect(unread).to.include({ snap, stderr: '' });
    });

    it('fail the run if it cannot be written', async () => {
      const run = await project(() => {
        feature('f').expect(() => matchesSnapshot(1));
        after(() => fs.writeFileSync('__snapshots__', ''));
      })([UPDATE]);
      expect([run.code, run.message]).to.satisfy(
        ([code, message]) => code === 1 && message.includes(`cannot be written to ${SNAP}`),
      );
    });

    it('keep what another shard has written meanwhile', async () => {
      const mocha = project(() => {
        feature('f').expect(() => matchesSnapshot(1));
        after(() => fs.existsSync('other') && fs.renameSync('other', '__snapshots__/spec.mjs.snap'));
      });
      const { cwd } = await mocha([], { CI: '1' });
      mkdirSync(join(cwd, '__snapshots__'));
      writeFileSync(join(cwd, 'other'), snapOf({ 'g g 1': '2' }));
      expect((await mocha()).snap).to.equal(snapOf({ 'f f 1': '1', 'g g 1': '2' }));
    });
  });

  describe('and obsolete entries', () => {
    const KEPT = { 'a a 1': '1', 'b #n b 1 1': '1', 'b #n b 2 1': '2', 'c d 1': '1' };
    const snap = snapOf({ ...KEPT, 'gone 1': '0' });
    const spec = () => {
      const is = (how) => process.env.HOW === how;
      const a = feature('a').tag('a');
      if (is('only')) a.only();
      a.expect(() => !is('fails') && matchesSnapshot(1));
      feature('b #n')
        .rollup()
        .where(is('bad table') ? [] : [{ n: 1 }, row({ n: 2 }, { skip: is('skipped row') })])
        .given(() => is('exit') && process.exit(0))
        .expect(({ n }) => matchesSnapshot(n));
      describe('c', () => {
        before(() => assert(!is('hook')));
        (is('skipped') ? it.skip : it)('d', () => assert(matchesSnapshot(1)));
      });
    };
    const runWith = (args, HOW = '') => project(spec, { [SNAP]: snap, 'node_modules/.keep': '' })(args, { HOW });

    for (const mode of [[], PARALLEL]) {
      it(`are listed by a whole run, and removed by its update: ${mode.join(' ')}${tagFor(mode)}`, async () => {
        const stderr = `blockspec: ${SNAP} has 1 obsolete snapshot, which --snapshots=update removes:\n  gone 1\n`;
        expect((await runWith(mode)).expectGreen(3)).to.include({ snap, stderr });
        expect((await runWith([...mode, UPDATE])).snap).to.equal(snapOf(KEPT));
      });
    }

    for (const how of ['fails', 'bad table'])
      it(`are not those of a test that did not get to them: ${how}`, async () =>
        expect((await runWith([UPDATE], how)).snap).to.equal(snapOf(KEPT)));

    const NARROWED = [
      ...['--grep=^a', '--tags=a', '--shard=1/2', '--shard=2/2', '--at=spec.mjs:3', '--dry-run'].map((arg) => [
        [arg],
        '',
      ]),
      ...['only', 'skipped', 'skipped row', 'hook', 'exit'].map((how) => [[], how]),
      [['--bail'], 'fails'],
    ];
    for (const [args, how] of NARROWED) {
      it(`are neither listed nor removed with ${[...args, how].join(' ')}`, async () => {
        const run = await runWith([UPDATE, ...args], how);
        expect([run.snap, run.stderr.includes('obsolete')]).to.deep.equal([snap, false]);
      });
    }

    it('are not removed by a rerun', async () => {
      const mocha = project(spec, { [SNAP]: snap, 'node_modules/.keep': '' });
      await mocha(PLUGIN, { HOW: 'fails' });
      expect((await mocha([UPDATE, '--rerun=failed'])).expectGreen(1).snap).to.equal(snap);
    });

    it('take the file with them if they are all', async () => {
      const run = await project(withPrelude("it('t', () => {});"), { [SNAP]: snap })([UPDATE]);
      expect([run.snap, run.stderr.split('\n')[0]]).to.deep.equal([
        undefined,
        `blockspec: Removed 5 obsolete snapshots from ${SNAP}:`,
      ]);
    });
  });

  describe('refuses, also in an update,', () => {
    const scenario = scenarios({ args: [UPDATE] });
    const AWAY = 'The answer of matchesSnapshot() is thrown away';
    const CONDITIONS = [
      ['{ matchesSnapshot(1); }', AWAY],
      ['{ [1].forEach((n) => matchesSnapshot(n)); }', AWAY],
      ['{ try { matchesSnapshot(1); } catch {} }', AWAY],
      ['!matchesSnapshot(1)', 'would pass for nearly any value'],
      ['matchesSnapshot()', 'needs a value, and may have a name, but got 0 arguments'],
      ['matchesSnapshot(1, 2)', 'The second argument of matchesSnapshot() needs a name'],
      ['matchesSnapshot(1, { id: 1 })', 'matchesSnapshot() has no option "id"'],
      ['matchesSnapshot(Promise.resolve(1))', 'got a promise'],
      ['matchesSnapshot(() => 1)', 'got only functions'],
      ['matchesSnapshot({ get: () => 1 })', 'got only functions'],
      ['matchesSnapshot({ later: Promise.resolve(1) })', 'cannot read the state of the Promise'],
      ['matchesSnapshot([new WeakMap()])', 'cannot read the state of the WeakMap'],
      ['matchesSnapshot(new WeakRef({}))', 'cannot read the state of the WeakRef'],
      ['matchesSnapshot(new Map([[1, 2]]).keys())', 'state of the Map Iterator in this value'],
      ["matchesSnapshot(new Blob(['a']))", 'cannot read the state of the Blob'],
      ['matchesSnapshot({ get a() { throw new Error("no"); } })', 'cannot print this value: no'],
      ['matches(1, that((n) => matchesSnapshot(n)))', 'cannot be in that()'],
    ];
    for (const [code, message] of CONDITIONS) scenario(code, `feature('f').expect(() => ${code});`, red(message));
    scenario('a call in a when', "feature('f').when(() => matchesSnapshot(1)).then(thrown());", red('is a condition'));
    scenario('a statement in a plain test', "it('t', () => { matchesSnapshot(1); });", red(AWAY));
    scenario(
      'a call that its condition did not wait for',
      "feature('f').expect(() => { sleep(1).then(() => matchesSnapshot(1)).catch(() => {}); }).and(() => sleep(50));",
      red(AWAY),
    );
    scenario(
      'a call in a fixture or a hook',
      "describe('d', () => { before(() => assert.throws(() => matchesSnapshot(1), /outside a test/)); it('t', () => {}); }); spec('s').setupSpec(() => ({ ok: matchesSnapshot(1) })).feature('f').expect(() => true);",
      (run) =>
        expect([run.states, run.cause]).to.satisfy(
          ([states, cause]) => states.join() === 'passed,failed' && cause.includes('outside a test'),
        ),
    );
    scenario(
      'generated rows',
      withFastCheck(() => {
        feature('f')
          .where(forAll({ n: fc.nat() }))
          .expect(({ n }) => matchesSnapshot(n));
      }),
      red('cannot be used with generated rows'),
    );
  });

  it('is red if a condition passes in spite of a mismatch', async () => {
    const run = await project(
      () => {
        const helper = (value) => matchesSnapshot(value);
        feature('a').expect(() => {
          helper(2);
        });
        feature('b').expect(() => matchesSnapshot(2) || true);
      },
      { [SNAP]: snapOf({ 'a a 1': '1', 'b b 1': '1' }) },
    )();
    run.expectRed(...Array(2).fill(/is thrown away[^]*- 1\n {2}\+ 2/));
  });
});
