import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../../support/run-mocha.js';
import { fixture, MOCHA, runNode } from './held-run.js';

const FIND = '--find=leaks';
const LEAKY = fixture('leaky.mjs');
const WHOLE_LIST = /blockspec: [^]*\n$/;

const POOL = `
  exports.openLater = async () => {
    await null;
    await null;
    setInterval(() => {}, 60_005);
  };`;

const GLOBAL_FIXTURES = `const { setInterval } = globalThis;
  setInterval(() => {}, 60_006);
  exports.mochaGlobalSetup = () => void setInterval(() => {}, 60_007);
  exports.mochaGlobalTeardown = () => void setInterval(() => {}, 60_008);`;

const LEAKY_PROJECT = { 'spec.mjs': LEAKY, 'node_modules/pool/index.js': POOL, 'global.cjs': GLOBAL_FIXTURES };

function placeOf(name, source = LEAKY) {
  const index = source.split('\n').findIndex((line) => line.endsWith(`// ${name}`));
  return `spec.mjs:${index + 1}`;
}

/** The entries of the list. Each is on one line, has an N for a port or a pid, and lacks the place of its block. */
function entriesOf({ stderr }) {
  const entries = stderr.split('\n\n').filter((paragraph) => paragraph.startsWith('  '));
  return entries.map((entry) =>
    entry
      .trim()
      .replaceAll(/\n +/g, '; ')
      .replaceAll(/ \(spec\.mjs:\d+\)/g, '')
      .replaceAll(/(port |pid |127\.0\.0\.1:)\d+/g, '$1N'),
  );
}

describe('--find=leaks', () => {
  describe('in a run that is held', () => {
    const shop = 'opened by the test "a shop given a server, when a client connects"';
    const rows = [1, 2, 3].map((n) => `1 opened by the test "row #n row ${n}", in when`).join('; ');
    const expected = {
      'a server, with its block': `1 server (port N), at ${placeOf('server')}; ${shop}, in given "a server"`,
      'a connection, under its server': `1 incoming connection (port N), at ${placeOf('server')}; ${shop}, in given "a server"`,
      'a socket': `1 socket (to 127.0.0.1:N), at ${placeOf('socket')}; ${shop}, in when "a client connects"`,
      'the rows of one line together': `5 timers (60,002 ms), at ${placeOf('rows')}; ${rows}; and 2 more`,
      'a file': `1 interval (60,001 ms), at ${placeOf('file')}; opened by the loading of spec.mjs`,
      'a resource': `1 interval (60,003 ms), at ${placeOf('resource')}; opened by the start of the resource "cache"`,
      'a setupSpec': `1 file watcher, at ${placeOf('setupSpec')}; opened by the setupSpec of "a store"`,
      'a setup': `1 interval (60,009 ms), at ${placeOf('setup')}; opened by the test "a store has a cache has a cache", in the setup of "a store"`,
      'a hook': `1 interval (60,004 ms), at ${placeOf('hook')}; opened by the "before all" hook in "plain"`,
      'a child, without its pipes': `1 child process (node with pid N), at ${placeOf('child')}; opened by the test "plain starts a child"`,
      'a worker thread': `1 worker thread, at ${placeOf('thread')}; opened by the test "plain starts a thread"`,
      'a UDP socket': `1 UDP socket (port N), at ${placeOf('udp')}; opened by the test "plain binds a port"`,
      "the user's line behind a package": `1 interval (60,005 ms), at ${placeOf('package')}; opened by the test "plain uses a package"`,
      'a loop that polls': `1 timer (7 ms), at ${placeOf('poll')}; opened by the test "plain polls"`,
      'a --require module': '1 timer; opened before the spec files began to load, as in a --require module',
      'a global setup': '1 interval (60,007 ms), at global.cjs:3; opened by a global setup or a reporter',
      'a global teardown': '1 interval (60,008 ms), at global.cjs:4; opened by a global teardown or a reporter',
    };
    let run;

    before(async () => {
      run = await runNode(LEAKY_PROJECT, [...MOCHA, ...PLUGIN, '--require=./global.cjs', FIND, 'spec.mjs'], WHOLE_LIST);
    });

    for (const [what, entry] of Object.entries(expected)) {
      it(`lists ${what}`, () => expect(entriesOf(run), run.stderr).to.include(entry));
    }

    it('leaves out what is closed, unreferenced or fake', () =>
      expect(entriesOf(run), run.stderr).to.have.length(Object.keys(expected).length));

    it('lets the tests pass, and does not end the process', () => {
      expect(run.stdout).to.include('14 passing').and.not.include('failing');
      expect(run.code).to.equal(null);
    });
  });

  describe('in a run that --exit ends', () => {
    const SOURCE = fixture('rare-leaks.mjs');
    const at = (name) => `at ${placeOf(name, SOURCE)}; opened by the test`;
    const expected = {
      'a server on a path, and both ends of a connection to it': [
        `1 server (shop.sock), ${at('server')} "listens on a path"`,
        `1 incoming connection, ${at('server')} "listens on a path"`,
        `1 pipe, ${at('client')} "listens on a path"`,
      ],
      'a forked child, without its channel': [`1 child process (node with pid N), ${at('fork')} "forks"`],
      'a message port': [`1 message port, ${at('port')} "waits for a message"`],
      'a watcher that polls': [`1 file watcher, ${at('watchFile')} "polls a file"`],
      'a loop of immediates': [`1 timer (setImmediate), ${at('immediate')} "spins"`],
      'only three delays of one line': [
        `4 intervals (60,001 ms, 60,002 ms, 60,003 ms, …), ${at('delays')} "has many delays"`,
      ],
      'the timers before and after thousands of promises and cleared timers': [
        `1 interval (60,005 ms), ${at('before')} "is busy"`,
        `1 interval (60,006 ms), ${at('after')} "is busy"`,
      ],
    };
    let run;

    before(async () => {
      const files = { 'spec.mjs': SOURCE, 'child.cjs': "process.on('message', () => {});" };
      run = await runNode(files, [...MOCHA, ...PLUGIN, FIND, '--exit', '--timeout=0', 'spec.mjs']);
    });

    for (const [what, entries] of Object.entries(expected)) {
      it(`lists ${what}`, () => expect(entriesOf(run), run.stderr).to.include.members(entries));
    }

    it('lists a reader of stdin', () => expect(run.stderr).to.match(/^ {2}1 reader of stdin/m));

    it('lists nothing else, and lets the tests pass', () => {
      const readersOfStdin = 1;
      expect(entriesOf(run), run.stderr).to.have.length(Object.values(expected).flat().length + readersOfStdin);
      expect(run.code, run.stdout).to.equal(0);
    });
  });

  it('keeps the exit code of a red run, and does not list what closes at once', async () => {
    const source = () => {
      feature('red').expect(() => false);
      after(() => void setTimeout(() => {}, 50));
    };
    const run = await runNode({ 'spec.mjs': source }, [...MOCHA, FIND, 'spec.mjs']);
    expect(run.stderr).to.equal('\nblockspec: Nothing holds the process.\n');
    expect(run.code).to.equal(1);
  });

  it('lists at once under --exit, and advises the plugin for what it did not see opened', async () => {
    const source = () => {
      setInterval(() => {}, 60_000);
      it('leaks', () => void setTimeout(() => {}, 60_000));
    };
    const run = await runNode({ 'spec.mjs': source }, [...MOCHA, FIND, '--exit', 'spec.mjs']);
    expect(entriesOf(run)).to.deep.equal([
      '1 timer (60,000 ms), at spec.mjs:3; opened by the test "leaks"',
      '1 timer; opened before the first spec file that imports blockspec had loaded',
    ]);
    expect(run.stderr).to.include('With --require blockspec/plugin').and.include('add --no-exit');
    expect(run.code).to.equal(0);
  });

  it("lists what a run of a watch has left, and not Mocha's own watchers", async () => {
    const source = () => {
      it('leaks', () => void setInterval(() => {}, 60_000));
    };
    const run = await runNode({ 'spec.mjs': source }, [...MOCHA, ...PLUGIN, FIND, '--watch', 'spec.mjs'], WHOLE_LIST);
    expect(entriesOf(run), run.stderr).to.deep.equal([
      '1 interval (60,000 ms), at spec.mjs:2; opened by the test "leaks"',
    ]);
  });

  const passing = () => {
    it('passes', () => log('ran'));
  };

  it('is refused under --parallel', async () => {
    const run = await runMocha(passing, { args: [...PLUGIN, ...PARALLEL, FIND], needsOwnProcess: true });
    expect(run.stderr).to.include('--find=leaks cannot be used with --parallel').and.include('Add --no-parallel.');
    expect(run.log).to.deep.equal([]);
    expect(run.code).to.equal(1);
  });

  it(`is refused by the workers if there is no plugin${tagFor(PARALLEL)}`, async () => {
    const run = await runMocha(passing, { args: [...PARALLEL, FIND], needsOwnProcess: true });
    expect(run.message).to.include('--find=leaks cannot be used with --parallel');
    expect(run.log).to.deep.equal([]);
  });

  it('refuses another value', async () => {
    const run = await runMocha(passing, { args: ['--find=leak'] });
    expect(run.stderr).to.include('Write --find=leaks');
    expect(run.log).to.deep.equal([]);
    expect(run.code).to.equal(1);
  });
});
