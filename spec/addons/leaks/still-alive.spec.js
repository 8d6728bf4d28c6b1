import { expect } from 'chai';
import { PARALLEL, PLUGIN } from '../../support/run-mocha.js';
import { MOCHA, runNode } from './held-run.js';

const MESSAGE = /has not exited.*\n/;
const OUTLIVED = /outlived/;

/** Holds the process, and says when the time for the message has passed. */
const outliving = () => {
  it('passes', () => {});
  after(() => void setTimeout(() => console.error('outlived'), 6000));
};

const leaking = () => {
  it('leaks, and leaves fake timers on', async () => {
    const { createServer } = await import('node:net');
    await new Promise((resolve) => createServer().listen(0, '127.0.0.1', resolve));
    setInterval(() => {}, 60_000);
    setInterval(() => {}, 60_000);
    setInterval(() => {}, 60_000).unref();
    sinon.useFakeTimers();
  });
};

const PROGRAM = `
  import Mocha from 'mocha';
  const mocha = new Mocha().addFile('spec.mjs');
  await mocha.loadFilesAsync();
  mocha.run();`;

const SLOW_TEARDOWN = 'exports.mochaGlobalTeardown = () => new Promise((resolve) => setTimeout(resolve, 5500));';
const LEAKING_SETUP = 'exports.mochaGlobalSetup = () => void setInterval(() => {}, 60_000);';

describe('a run that does not exit', () => {
  it('is not kept waiting for the message if nothing holds it', async () => {
    const source = () => {
      it('passes', () => {});
    };
    const run = await runNode({ 'spec.mjs': source }, [...MOCHA, 'spec.mjs']);
    expect(run.stderr).to.equal('');
    expect(run.code).to.equal(0);
  });

  // Each of these runs takes over five seconds, so those of one test go side by side.
  it('says what holds it, but only for the command', async () => {
    const [command, program] = await Promise.all([
      runNode({ 'spec.mjs': leaking }, [...MOCHA, 'spec.mjs'], MESSAGE),
      runNode({ 'spec.mjs': outliving, 'run.mjs': PROGRAM }, ['run.mjs'], OUTLIVED),
    ]);
    expect(command.stderr).to.equal(
      '\nblockspec: The run ended 5 seconds ago, but the process has not exited. It is held by 2 timers and 1 server. ' +
        'To see what opened each, run Mocha again with --require blockspec/plugin --find=leaks.\n',
    );
    expect(program.stderr).to.equal('outlived\n');
  });

  it('speaks once in a parallel run, and not in a watch, a debugger or a teardown @workers', async () => {
    const files = { 'spec.mjs': outliving, 'setup.cjs': LEAKING_SETUP };
    const passing = () => {
      it('passes', () => {});
    };
    const [parallel, watched, debugged, tornDown] = await Promise.all([
      runNode(files, [...MOCHA, ...PLUGIN, ...PARALLEL, '--require=./setup.cjs', 'spec.mjs'], MESSAGE),
      runNode(files, [...MOCHA, ...PLUGIN, '--watch', 'spec.mjs'], OUTLIVED),
      runNode(files, ['--inspect=127.0.0.1:0', ...MOCHA, 'spec.mjs'], OUTLIVED),
      runNode({ 'spec.mjs': passing, 'slow.cjs': SLOW_TEARDOWN }, [...MOCHA, '--require=./slow.cjs', 'spec.mjs']),
    ]);
    expect(parallel.stderr).to.equal(
      '\nblockspec: The run ended 5 seconds ago, but the process has not exited. It is held by 1 timer. ' +
        'To see what opened each, run Mocha again with --no-parallel --find=leaks.\n',
    );
    expect(watched.stderr).to.match(OUTLIVED).and.not.match(MESSAGE);
    expect(debugged.stderr).to.match(OUTLIVED).and.not.match(MESSAGE);
    expect(tornDown).to.include({ stderr: '', code: 0 });
  });
});
