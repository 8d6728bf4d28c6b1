// Random programs of timers, intervals, promises, immediates and file reads, beside a model of what virtual time promises.

import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import fc from 'fast-check';
import { runMocha, withPrelude } from '../../support/run-mocha.js';

const SEED = 38;

/** A program is a list of steps, and each step goes on with a program of its own. */
const { program } = fc.letrec((tie) => ({
  program: fc.oneof(
    { maxDepth: 4, depthSize: 'medium' },
    fc.constant([]),
    fc.array(tie('step'), { minLength: 1, maxLength: 3 }),
  ),
  step: fc.record({
    kind: fc.constantFrom('timer', 'timer', 'interval', 'promise', 'immediate', 'read'),
    // Few delays make many ties.
    delay: fc.constantFrom(1, 2, 3, 1000),
    next: tie('program'),
  }),
}));

/** It logs `[path, time, pending reads]` for each timer that fires, and throws if two timeouts that tie fire out of turn. */
const INTERPRETER = `
  import { readFile } from 'node:fs/promises';
  import { setImmediate as turn, setTimeout as delay } from 'node:timers/promises';

  async function runProgram(steps) {
    const fired = [];
    let pendingReads = 0;
    let timeoutsSet = 0;
    let lastTimeout = {};
    function checkTurn(turn) {
      if (lastTimeout.time === Date.now() && lastTimeout.turn > turn) throw new Error('A timeout fired out of turn.');
      lastTimeout = { time: Date.now(), turn };
    }
    const start = (list, path) => list.forEach((step, index) => startStep(step, path + index));
    function startStep({ kind, delay: ms, next }, path) {
      const fire = () => { fired.push([path, Date.now(), pendingReads]); start(next, path); };
      if (kind === 'timer') { const turn = ++timeoutsSet; setTimeout(() => { checkTurn(turn); fire(); }, ms); }
      if (kind === 'interval') { let count = 0; const id = setInterval(() => { if (++count === 2) clearInterval(id); fire(); }, ms); }
      if (kind === 'promise') Promise.resolve().then(() => start(next, path));
      if (kind === 'immediate') turn().then(() => start(next, path));
      if (kind === 'read') { pendingReads++; readFile(new URL(import.meta.url)).then(() => { pendingReads--; start(next, path); }); }
    }
    start(steps, '');
    await delay(1e6);
    return fired;
  }`;

/** Returns `[path, time, 0]` for each timer, in no particular order. Only timers take time, and no read is pending at any. */
function expectedFirings(steps, path = '', time = 0) {
  return steps.flatMap(({ kind, delay, next }, index) => {
    const ownPath = path + index;
    const times = { timer: [time + delay], interval: [time + delay, time + 2 * delay] }[kind];
    if (!times) return expectedFirings(next, ownPath, time);
    return times.flatMap((at) => [[ownPath, at, 0], ...expectedFirings(next, ownPath, at)]);
  });
}

/** No drawn step has a delay as long as this. */
const FIRST_OWN_DELAY = 10_000;

/** Real work that runs side by side may end in any order. So timers that it sets with the same delay have no fixed order. */
function hasRace(steps, isAfterRead = false) {
  return steps.some(({ kind, delay, next }) => {
    const mayTie = isAfterRead && delay < FIRST_OWN_DELAY;
    return mayTie || hasRace(next, isAfterRead || kind === 'read');
  });
}

/** Returns the same program, in which each step after a read has a delay that no other step has. */
function withoutRace(steps) {
  let ownDelay = FIRST_OWN_DELAY;
  const copy = (list, isAfterRead) =>
    list.map(({ kind, delay, next }) => ({
      kind,
      delay: isAfterRead ? ownDelay++ : delay,
      next: copy(next, isAfterRead || kind === 'read'),
    }));
  return copy(steps, false);
}

describe('random programs in virtual time', () => {
  const drawn = fc.sample(program, { seed: SEED, numRuns: 250 });
  const programs = [...drawn, ...drawn.filter((steps) => hasRace(steps)).map(withoutRace)];
  const source = withPrelude(`${INTERPRETER}
    feature('#iterationIndex').timeout(60_000).use(fakeClock({ now: 0 })).where(${JSON.stringify(programs.map((steps) => ({ steps })))})
      .when(({ steps }) => runProgram(steps)).then(({ result }) => log(result));`);
  const sorted = (firings) => firings.toSorted((a, b) => a[1] - b[1] || a[0].localeCompare(b[0]));

  it('fire their timers at the model’s times, after every pending read, and in one order, also on a busy machine', async () => {
    const quiet = (await runMocha(source)).expectGreen(programs.length).log;
    const spinners = [1, 2].map(() => new Worker('for (;;);', { eval: true }));
    const busyRun = await runMocha(source).finally(() => Promise.all(spinners.map((worker) => worker.terminate())));
    const busy = busyRun.expectGreen(programs.length).log;

    expect(programs.filter((steps) => !hasRace(steps))).to.have.length(drawn.length);
    expect(quiet.flat().length).to.be.above(500);
    for (const [index, steps] of programs.entries()) {
      const expected = sorted(expectedFirings(steps));
      for (const firings of [quiet[index], busy[index]]) {
        expect(sorted(firings), JSON.stringify(steps)).to.deep.equal(expected);
        expect(firings.map(([, time]) => time)).to.deep.equal(expected.map(([, time]) => time));
      }
      if (!hasRace(steps)) expect(busy[index], JSON.stringify(steps)).to.deep.equal(quiet[index]);
    }
  });
});
