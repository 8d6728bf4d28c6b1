import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { PARALLEL, PLUGIN, runMocha, sourceOf, withPrelude, tagFor } from '../../support/run-mocha.js';
import { SNAP, snapOf, snapshotProject as project, UPDATE } from '../../support/snapshot-project.js';
import { workspace } from '../../support/workspace.js';

for (const mode of [[], [...PARALLEL, ...PLUGIN]]) {
  describe(`an approved snapshot ${mode[0] ?? ''}${tagFor(mode)}`, () => {
    for (const [fake, install] of Object.entries({
      'a stub that finds no file':
        "sinon.stub(cjs('node:fs'), 'readFileSync').throws(Object.assign(new Error('no'), { code: 'ENOENT' }))",
      'stubs that write nothing':
        "for (const name of ['writeFileSync', 'renameSync', 'openSync', 'existsSync']) sinon.stub(cjs('node:fs'), name)",
      'mock-fs': "cjs('mock-fs')({})",
    })) {
      it(`is read, and new ones are written, under ${fake}`, async () => {
        const spec =
          withPrelude(` import { createRequire } from 'node:module'; const cjs = createRequire(import.meta.url);
          before(() => { ${install}; });
          feature('old').expect(() => matchesSnapshot('changed'));
          feature('new').expect(() => matchesSnapshot('first'));
          feature('drawn').expect(() => ['é'].pop() === 'b');`);
        const mocha = project(
          spec,
          { [SNAP]: snapOf({ 'old old 1': '"approved"' }), 'node_modules/.keep': '' },
          { needsOwnProcess: true },
        );
        const { stdout, snap, cwd } = await mocha([...PLUGIN, ...mode], {}, 'dot');
        expect(stdout).to.match(/3 failing[^]*- "approved"[^]*There was no snapshot[^]*'é' +false/);
        expect(snap).to.equal(snapOf({ 'new new 1': '"first"', 'old old 1': '"approved"' }));
        expect(readdirSync(join(cwd, 'node_modules/.cache'), { recursive: true }).join()).to.include('.json');
      });
    }

    it('is not taken by code that an earlier test left running, which fails the run and no test', async () => {
      const mocha = project(() => {
        let release;
        const later = () => new Promise((resolve) => (release = resolve)).then(() => assert(matchesSnapshot('left')));
        const next = async () => (release(), await sleep(1), matchesSnapshot('own'));
        describe('a', () => {
          it('leaves', () => void later());
          it('plain', async () => assert(await next()));
        });
        describe('b', () => it('leaves', () => void later()));
        feature('f').expect(next);
        feature('leaves')
          .when(() => void later())
          .then(notThrown());
        describe('c', () => it('plain', async () => assert(await next())));
      });
      const run = await mocha([...mode, UPDATE]);
      expect(run.snap).to.equal(snapOf({ 'a plain 1': '"own"', 'c plain 1': '"own"', 'f f 1': '"own"' }));
      expect(run.states).to.deep.equal(Array(6).fill('passed'));
      expect(run.message.match(/code that ".*" left/g)).to.deep.equal(
        ['a leaves', 'b leaves', 'leaves'].map((name) => `code that "${name}" left`),
      );
    });
  });
}

describe('a snapshot', () => {
  it('is taken in a callback that a hook started, or that holds the value approved for the running test', async () => {
    const spec = () => {
      const [jobs, timers] = [[], []];
      const serve = () => timers.push(setInterval(() => jobs.splice(0).forEach((job) => job()), 1));
      const check = (done) => void jobs.push(() => done(assert(matchesSnapshot(1))));
      describe('hook', () => {
        before(serve);
        after(() => clearInterval(timers.pop()));
        it('t', check);
      });
      describe('test', () => {
        after(() => clearInterval(timers.pop()));
        it('opens', () => void serve());
        it('t', check);
      });
    };
    const run = await project(spec, { [SNAP]: snapOf({ 'test t 1': '1' }) })([UPDATE]);
    expect(run.expectGreen(3).snap).to.equal(snapOf({ 'hook t 1': '1', 'test t 1': '1' }));
  });

  it('is kept when shards write one file at the same moment', async () => {
    // A large file makes each shard's read and write take long enough to overlap.
    const others = Object.fromEntries(Array.from({ length: 3000 }, (_one, n) => [`other ${n}`, '1']));
    const spec = sourceOf(() => {
      for (let n = 0; n < 12; n++) feature(`f${n}`).expect(() => matchesSnapshot(n));
      after(async () => {
        fs.writeFileSync(`ready-${process.pid}`, '');
        while (fs.readdirSync('.').filter((name) => name.startsWith('ready-')).length < 3) await sleep(1);
      });
    });
    const cwd = workspace({ 'spec.mjs': spec, [SNAP]: snapOf(others) });
    const args = (shard) => [UPDATE, `--shard=${shard}/3`, '--timeout=0'];
    await Promise.all(
      [1, 2, 3].map((shard) => runMocha({ 'spec.mjs': spec }, { cwd, args: args(shard), reporter: 'dot' })),
    );
    expect(readFileSync(join(cwd, SNAP), 'utf8').match(/^exports\[`(?:f|other)/gm)).to.have.length(3012);
  });

  it('is written past the lock and the draft of a process that was killed, and leaves neither', async () => {
    const { pid } = spawnSync(process.execPath, ['--version']);
    // A file in its place leaves no room for a cache, so the lock is beside the snapshots.
    const files = { [`${SNAP}.${pid}.tmp`]: 'half', [`${SNAP}.lock`]: String(pid), node_modules: '' };
    const { cwd, snap } = await project(withPrelude(" it('t', () => assert(matchesSnapshot(1)));"), files)([UPDATE]);
    expect([snap, readdirSync(join(cwd, '__snapshots__'))]).to.deep.equal([snapOf({ 't 1': '1' }), ['spec.mjs.snap']]);
  });

  it('stays if an update sees two values, of which either may be the wrong one', async () => {
    const stored = snapOf({ 'f f 1': '"good"' });
    const mocha = project(
      () => {
        feature('f')
          .retry(1)
          .expect((_vars, { attempt }) => matchesSnapshot(attempt > 1 ? 'good' : 'bad'))
          .and((_vars, { attempt }) => attempt > 1);
      },
      { [SNAP]: stored },
    );
    expect((await mocha([UPDATE])).expectRed('has had two values').snap).to.equal(stored);
  });

  describe('of a value that a plain printer shows in part', () => {
    const SPEC = async () => {
      const [{ Seq }, { DOMParser }] = await Promise.all([import('immutable'), import('@xmldom/xmldom')]);
      const isOther = process.env.OTHER === 'yes';
      const called = (double, call) => (isOther && call(double), { double, total: 1 });
      class HttpError extends Error {
        name = 'HttpError';
      }
      const VALUES = {
        error: () => new (isOther ? class Gone extends HttpError {} : class Denied extends HttpError {})('m'),
        url: () => Object.assign(new URL('a:b'), { isOther }),
        seq: () => Seq([1]).map(() => isOther),
        keyed: () => Seq({ a: 1 }).map(() => isOther),
        xml: () =>
          new DOMParser().parseFromString(isOther ? '<a><Item/></a>' : '<a><item/></a>', 'text/xml').documentElement,
        mock: () => called(mock('db'), (db) => db.drop('all')),
        spy: () =>
          called(
            spy(function send() {}),
            (send) => send(1),
          ),
        sinon: () =>
          called(
            sinon.spy(function send() {}),
            (send) => send(1),
          ),
      };
      for (const [name, value] of Object.entries(VALUES)) it(name, () => assert(matchesSnapshot(value())));
    };
    const beside = (double) => `\n{\n  "double": ${double},\n  "total": 1,\n}\n`;
    const AS_RELEASED = snapOf({
      'error 1': '[HttpError: m]',
      'keyed 1': 'Immutable.Seq {…}',
      'mock 1': beside('[mock db]'),
      'seq 1': 'Immutable.Seq […]',
      'sinon 1': beside('[Function send]'),
      'spy 1': beside('[Function send]'),
      'url 1': 'URL "a:b"',
      'xml 1': '\n<a>\n  <item />\n</a>\n',
    });

    it('matches in its brief form with a doubt, and after an update tells the values apart', async () => {
      const mocha = project(SPEC, { [SNAP]: AS_RELEASED });
      const brief = (await mocha()).expectGreen(8);
      expect([brief.stderr.match(/hides state/g).length, brief.snap]).to.deep.equal([8, AS_RELEASED]);
      (await mocha([], { BLOCKSPEC_STRICT: 'all' })).expectRed(...Array(8).fill('[brief-snapshot]'));
      await mocha([UPDATE]);
      expect((await mocha()).expectGreen(8).stderr).to.equal('');
      (await mocha([], { OTHER: 'yes' })).expectRed(
        '+ Gone [HttpError: m]',
        '+   "isOther": true',
        '+   true',
        '+     true',
        '+   <Item />',
        '+     "drop": [',
        'calls [',
        'calls [',
      );
    });
  });

  it('of a mock has the calls of the mock itself, and those of its nested doubles', async () => {
    const mocha = project(() => {
      const id = Number(process.env.ID);
      it('function', () => {
        const send = mock('send');
        send(id);
        assert(matchesSnapshot({ send, total: 1 }));
      });
      it('nested', () => {
        const db = mock('db');
        on(db).orders.find(_).returns(null);
        db.orders.find(id);
        assert(matchesSnapshot({ db, total: 1 }));
      });
      it('nested, and called', () => {
        const db = mock('db');
        on(db).table.drop().returns(null);
        db.table(id);
        assert(matchesSnapshot({ db, total: 1 }));
      });
    });
    const { snap } = (await mocha([UPDATE], { ID: '1' })).expectGreen(3);
    expect(snap).to.include('"()": [').and.include('"orders.find": [').and.include('"table": [');
    (await mocha([], { ID: '2' })).expectRed(...Array(3).fill(/^ *- +1,\n *\+ +2,/m));
  });

  it('is found under the key that Vitest gave it', async () => {
    const snap = snapOf({ 'cart > total > named 1': '2', 'cart > total 1': '1' }, '// Vitest Snapshot v1');
    const mocha = project(
      () => {
        describe('cart', () =>
          it('total', () => assert(matchesSnapshot(Number(process.env.N ?? 1)) && matchesSnapshot(2, 'named'))));
      },
      { [SNAP]: snap },
    );
    expect((await mocha([UPDATE])).expectGreen(1)).to.include({ snap, stderr: '' });
    (await mocha([], { N: '3' })).expectRed('snapshot "cart > total 1"');
  });

  it('of a compiled spec goes beside the source, where an update also moves one from beside the build', async () => {
    const [OLD, NEW] = ['build/__snapshots__/a.spec.mjs.snap', 'c# 100%/__snapshots__/a.spec.ts.snap'];
    const cwd = workspace({
      'c# 100%/a.spec.ts': withPrelude(
        " it('old', () => assert(matchesSnapshot(1))); it('new', () => assert(matchesSnapshot(2)));",
      ),
    });
    const build = () =>
      buildSync({
        absWorkingDir: cwd,
        entryPoints: ['c# 100%/a.spec.ts'],
        outfile: 'build/a.spec.mjs',
        sourcemap: true,
      });
    const mocha = (...args) => runMocha({ 'build/a.spec.mjs': '' }, { cwd, args, env: { CI: '' } });
    build();
    mkdirSync(dirname(join(cwd, OLD)));
    writeFileSync(join(cwd, OLD), snapOf({ 'old 1': '1' }));

    const first = await mocha();
    expect([first.states, first.read(NEW)]).to.deep.equal([['passed', 'failed'], snapOf({ 'new 1': '2' })]);
    expect(first.stderr).to.include('--snapshots=update moves it');
    await mocha(UPDATE);
    expect(existsSync(join(cwd, OLD))).to.equal(false);
    rmSync(join(cwd, 'build'), { recursive: true });
    build();
    expect((await mocha()).expectGreen(2).stderr).to.equal('');
  });
});
