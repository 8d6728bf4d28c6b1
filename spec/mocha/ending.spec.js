// Each cause of a run's end, in each mode of Mocha, on real processes.

import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { EndingRun } from '../support/ending-run.js';
import { PARALLEL } from '../support/run-mocha.js';

/** A watch would start another run for each line of the log. */
const WATCH = ['--watch', '--watch-files=*.spec.mjs'];

const MODES = {
  serial: [],
  'parallel @workers': PARALLEL,
  'serial watch @workers': WATCH,
  'parallel watch @workers': [...WATCH, ...PARALLEL],
};

const ctrlC = (run) => run.signalAll('SIGINT');

/**
 * - `send` sends a signal while the first features are running, and `code` is the exit code after it.
 * - `says` is a part of the failure's message. A cause without it leaves the run green.
 * - `killsWorker` says that the worker's own cleanups and stops cannot happen.
 * - `isSerialOnly` marks a cause that only a serial run can have.
 */
const CAUSES = {
  'last test': {},
  failure: { args: ['--bail'], says: 'Condition not satisfied' },
  'Ctrl-C': { send: ctrlC, code: 130, says: 'interrupted by SIGINT' },
  'SIGTERM to the main process': {
    send: (run) => run.signalMain('SIGTERM'),
    code: 143,
    says: 'interrupted by SIGTERM',
  },
  SIGHUP: { send: (run) => run.signalAll('SIGHUP'), code: 129, says: 'interrupted by SIGHUP' },
  'Ctrl-C with a Node flag': { args: ['--import=tsx'], send: ctrlC, code: 130, says: 'interrupted by SIG' },
  "Ctrl-C whose SIGINT comes after the launcher's SIGTERM": {
    env: { SIGINT_COMES_LATE: '1' },
    send: (run) => run.signalMain('SIGTERM'),
    code: 130,
    says: 'interrupted by SIG',
    isSerialOnly: true,
  },
  'Ctrl-C with signal-exit': {
    files: { 'hook.cjs': "require('signal-exit').onExit(() => {});" },
    args: ['--require=./hook.cjs'],
    send: ctrlC,
    code: 130,
    says: 'interrupted by SIGINT',
  },
  'Ctrl-C during the wait for a lock': {
    env: { USES_LOCK: '1' },
    send: ctrlC,
    code: 130,
    says: 'interrupted by SIGINT',
  },
  'rejection from a run resource': { says: 'left behind' },
  'rejection from cleanupSpec': { says: 'left behind' },
  'rejection from reportReady': { says: 'left behind', comesAfterRun: true },
  'stop that hangs': { says: 'Timeout of 500' },
  'worker that is killed while busy': { killsWorker: true, says: 'terminated' },
  'worker that is killed while idle': { killsWorker: true, says: 'A worker ended before' },
  'worker that is killed in a stop': { killsWorker: true, says: 'A worker ended before' },
  'worker that exits in a stop': { killsWorker: true, says: 'A worker ended before' },
};

for (const [mode, modeArgs] of Object.entries(MODES)) {
  const isParallel = modeArgs.includes('--parallel');
  const isWatch = modeArgs.includes('--watch');

  describe(`the end of a run, ${mode}`, () => {
    let run;
    afterEach(() => run?.killAll());

    for (const [name, cause] of Object.entries(CAUSES)) {
      if (cause.killsWorker && !isParallel) continue;
      if (cause.isSerialOnly && mode !== 'serial') continue;
      // In a watch, the next run reports such a failure.
      if (cause.comesAfterRun && isWatch) continue;

      it(`follows the sequence after this cause: ${name}`, async () => {
        run = new EndingRun({
          // With a signal, the third file is one that has not begun.
          specs: cause.send ? ['a', 'b', 'c'] : ['a', 'b'],
          args: [...modeArgs, ...(cause.args ?? [])],
          env: { CAUSE: name, WAITS_FOR_SIGNAL: cause.send ? '1' : '', ...cause.env },
          files: cause.files,
        });
        const runningFeatures = isParallel && !cause.env?.USES_LOCK ? 2 : 1;
        if (cause.send) {
          await run.until(() => run.count('when') === runningFeatures);
          // The other worker has nothing to log while it waits for the lock.
          if (isParallel && cause.env?.USES_LOCK) await sleep(500);
          cause.send(run);
        } else if (isWatch) {
          await run.until(() => run.output.includes('waiting for changes'));
          ctrlC(run);
        }
        const code = await run.exitCode();

        expect(await run.survivors(), run.output).to.deep.equal([]);
        expectOrder(run, cause);
        if (cause.send) expect([run.count('when'), run.count('second feature')]).to.deep.equal([runningFeatures, 0]);
        expectExitCode(code, cause, isWatch, run.output);
        expectOutputs(run, cause);
        expect(run.output).not.to.include('stub that');
      });
    }
  });
}

function expectOrder(run, { killsWorker }) {
  const { log } = run;
  const stages = ['cleanup', 'cache stopped', 'database stopped'];
  const lastStages = ['server stopped', 'report', 'teardown'];

  const events = log.map(({ event }) => event).filter((event) => [...stages, ...lastStages].includes(event));
  expect(events.slice(-3), run.output).to.deep.equal(lastStages);
  expect(lastStages.map((event) => run.count(event))).to.deep.equal([1, 1, 1]);
  if (killsWorker) return;

  expect(run.count('cleanup')).to.equal(run.count('when'));
  for (const pid of new Set(log.filter(({ event }) => event === 'when').map((entry) => entry.pid))) {
    const ofProcess = log.filter((entry) => entry.pid === pid && stages.includes(entry.event));
    expect(ofProcess.slice(-3).map(({ event }) => event)).to.deep.equal(stages);
  }
  for (const name of ['cache', 'database']) expect(run.count(`${name} stopped`)).to.equal(run.count(`${name} started`));
}

function expectExitCode(code, cause, isWatch, output) {
  if (isWatch) expect(code, output).to.equal(130);
  else if (cause.send) expect(code, output).to.equal(cause.code);
  else if (cause.says) expect(code, output).to.be.within(1, 5);
  else expect(code, output).to.equal(0);
}

function expectOutputs(run, { says, send }) {
  const report = JSON.parse(run.read('out/report.json'));
  const isRed = {
    junit: /<(?:failure|error)\b/.test(run.read('out/junit.xml')),
    json: report.totals.failed > 0,
    summary: /[1-9]\d* failed/.test(run.read('summary.md')),
  };
  const shouldBeRed = says !== undefined;
  expect(isRed, run.output).to.deep.equal({ junit: shouldBeRed, json: shouldBeRed, summary: shouldBeRed });
  if (!says) return;

  for (const name of ['junit.xml', 'report.json', 'report.html'])
    expect(run.read(`out/${name}`), name).to.include(says);
  expect(run.output).to.include(says);
  if (send) expect(report.partial).to.equal(true);
}
