import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  allGreen,
  doubted,
  green,
  PARALLEL,
  PLUGIN,
  red,
  runMocha,
  scenarios,
  tagFor,
  withPrelude,
} from '../support/run-mocha.js';
import { report, untimed } from './report/samples.js';

const PROBE = ['--probe=when'];
const LIST = "feature('f').given(() => ({ list: [], m: mock() }))";
const PUSH = ".when('1 is pushed', ({ list }) => list.push(1))";
const [IDLE, NOTICES] = ['.then(({ list }) => list.length >= 0)', '.then(({ list }) => list.length === 1)'];
const GENERATED = "import { forAll } from 'blockspec/fast-check'; import fc from 'fast-check';";
const idle = (count = 1) =>
  doubted(count, /the checks after the when "1 is pushed" also pass without it.*\[idle-when\]$/);
const counted = (features) =>
  `const counting = spec('s').setup((_vars, { isProbe, index }) => void log(isProbe ? 'probe' : index)); ${features.replaceAll('feature(', 'counting.feature(')}`;
const ran =
  (...entries) =>
  (run) =>
    expect([run.messages, run.doubts, run.log]).to.deep.equal([[], [], entries]);
const tallyOf = ({ stderr }) => stderr.match(/Probed .*/g);

describe('--probe=when', () => {
  const scenario = scenarios({ args: PROBE });
  const ROWS = '.where([{ n: 0 }, { n: 1 }, { n: 2 }])';

  scenario('doubts checks that pass without their when', LIST + PUSH + IDLE, idle());
  scenario(
    'doubts interactions that allow anything',
    `${LIST}${PUSH}.then(interactions(({ m }) => on(m).go().anyTimes()))`,
    idle(),
  );
  scenario(
    'says that result was undefined',
    `${LIST}${PUSH}.then(({ result }) => result !== null)`,
    doubted('with a result of undefined'),
  );
  scenario('is content with checks that notice', LIST + PUSH + NOTICES, green);
  scenario(
    'probes each when by itself',
    `${LIST}${PUSH}${IDLE}.when(({ list }) => list.push(2)).then(({ list }) => list.includes(2))`,
    idle(),
  );
  scenario('leaves out the ands too', `${LIST}.when(() => {}).and(({ list }) => list.push(1))${NOTICES}`, green);
  scenario('counts an expect after the then', `${LIST}${PUSH}${IDLE}.expect(({ list }) => list.length === 1)`, green);
  scenario('probes included blocks', `${LIST}.include(blocks()${PUSH})${IDLE}`, idle());
  scenario('doubts a table once, if no row notices', LIST + PUSH + IDLE + ROWS, idle(3));
  scenario('doubts a rollup', `${LIST}.rollup()${PUSH}${IDLE}${ROWS}`, idle());
  scenario(
    'doubts generated rows',
    `${GENERATED}${LIST}${PUSH}${IDLE}.where(forAll({ n: fc.nat() }, { runs: 5 }))`,
    idle(),
  );
  scenario(
    'gives a generated row new values',
    `${GENERATED}feature('f')${PUSH}${NOTICES}.where(forAll({ list: fc.array(fc.nat(), { maxLength: 0 }) }, { runs: 3 }))`,
    green,
  );
  scenario(
    'does not doubt a table of which a row did not run',
    `${LIST}${PUSH}${IDLE}.where([{ n: 1 }, row({ n: 2 }, { skip: true })])`,
    (run) => run.expectDoubts(),
  );
  scenario(
    'stops at the first row that notices',
    counted(`${LIST}${PUSH}.then(({ list, n }) => n === 0 || list.length === 1)${ROWS}`),
    ran(0, 'probe', 1, 'probe', 2),
  );
  scenario(
    'probes only the attempt that passed',
    counted(`${LIST}.retry(1)${PUSH}.then(({ list }, { attempt }) => attempt > 1 && list.length === 1)`),
    ran(0, 0, 'probe'),
  );
  scenario(
    'is noticed by a count from a given',
    "feature('f').given(() => { const m = mock(); on(m).go().once(); return { m }; }).when(({ m }) => m.go()).then(() => true)",
    green,
  );
  scenario(
    'is not noticed by a label or a cleanup',
    `${LIST}${PUSH}.then(label(({ result }) => result.toFixed()), () => true).cleanup(({ result }) => result.toFixed())`,
    idle(),
  );

  for (const [what, chain] of Object.entries({
    'a ban': `${PUSH}.then(interactions(({ m }) => { on(m).go().never(); noOtherCalls(); }))`,
    'notThrown and no change': `${PUSH}.then(notThrown()).and(changes(({ m }) => m.go.callCount, { by: 0 }))`,
    'a stepwise feature': `.stepwise()${PUSH}${IDLE}`,
    'a known bug': `.failing()${PUSH}.then(() => false)`,
    'a feature that allows it': `.allow('idle-when')${PUSH}${IDLE}`,
  }))
    scenario(`does not probe ${what}`, counted(LIST + chain), ran(0));

  scenario(
    'runs fixtures, resources and extensions, but tells no listener',
    `const own = resource('r', { scope: 'iteration', start: () => log('start'), stop: () => log('stop') });
    ${LIST}.use(own, { name: 'e', iterationStarted: ({ isProbe }) => log(isProbe) }).listen({ iterationFinished: () => log('heard'), stepEntered: () => log('step') })
      .and(() => step('s', () => {}))${PUSH}${NOTICES}.cleanup(() => log('cleanup'));`,
    ran(false, 'start', 'step', 'cleanup', 'stop', 'heard', true, 'start', 'cleanup', 'stop'),
  );
  scenario(
    'takes a hang for noticing, waits for one timeout, and cleans up',
    `${LIST}.timeout(30)${PUSH}.then(({ list }) => verifyAll(() => list.length === 1 || never())).cleanup(() => log(Date.now()))`,
    (run) => expect(run.expectGreen().expectDoubts().log[1] - run.log[0]).to.be.below(1900),
  );
  scenario(
    'lets no error or doubt of a probe count',
    `${LIST}${PUSH}.then(({ list }) => {
      if (list.length === 1) return true;
      setTimeout(() => { Promise.reject(new Error('rejected')); throw new Error('thrown'); }, 5);
      return verifyAll(() => [] !== [], () => false);
    }); feature('later').expect(() => sleep(30, true));`.replace('[] !== []', 'list.map(Number).concat([false, 1])'),
    allGreen(2),
  );

  scenarios({ args: PROBE, env: { BLOCKSPEC_STRICT: '1' } })(
    'fails under strict, with no retry',
    `${LIST}.retry(2)${PUSH}${IDLE}`,
    red('also pass without it'),
  );

  const EACH_KIND = {
    'a.spec.mjs': withPrelude(
      `${LIST}${PUSH}${NOTICES}; ${LIST}.lock('x')${PUSH}${IDLE}; ${LIST}${PUSH}.then(({ result }) => result === 1);`,
    ),
    'b.spec.mjs':
      withPrelude(`${LIST}${PUSH}.as('size').then('#size', ({ size }) => size === 1); ${LIST}${PUSH}.then(notThrown());
      let isUsed = false; ${LIST}.and(() => { assert(!isUsed); isUsed = true; })${PUSH}${IDLE};`),
  };
  for (const args of [[], [...PARALLEL, ...PLUGIN]]) {
    it(`ends with one line of counts ${args.join(' ')}${tagFor(args)}`, async () =>
      expect(
        tallyOf((await runMocha(EACH_KIND, { args, env: { BLOCKSPEC_PROBE: 'when' } })).expectGreen(6)),
      ).to.deep.equal(['Probed 4 whens: 1 noticed, 2 using the result, 1 idle; 2 not probed.']));

    it(`names each when that it could not judge, with the reason ${args.join(' ')}${tagFor(args)}`, async () => {
      const lines = [
        `${LIST}${PUSH}${NOTICES};`,
        `${LIST}${PUSH}.then(notThrown());`,
        `let isUsed = false; ${LIST}.and(() => { assert(!isUsed); isUsed = true; })${PUSH}${IDLE};`,
        `${LIST}.allow('idle-when')${PUSH}${IDLE};`,
        `${LIST}.skipIf(({ n }) => n === 1)${PUSH}${IDLE}.where([{ n: 0 }, { n: 1 }]);`,
        `${LIST}${PUSH}.then(() => false);`,
      ];
      const files = { 'a.spec.mjs': withPrelude(lines.join('\n')), 'b.spec.mjs': '' };
      const { stderr } = await runMocha(files, { args: [...args, ...PROBE] });
      const named = (line, reason) =>
        `  Not judged, as ${reason}:\n    a.spec.mjs:${line}: the when "1 is pushed" of "f"`;
      expect(stderr.match(/ {2}Not judged.*(?:\n {4}.*)+/g)).to.deep.equal([
        named(4, 'idle-when is allowed'),
        named(6, 'no row passed'),
        named(2, 'the checks only say that nothing happens'),
        named(5, 'the checks passed without the when, but some rows did not run or pass'),
        named(3, 'the second run stopped before the checks'),
      ]);
    });
  }

  it('changes no report and no snapshot', async () => {
    const files = withPrelude(
      `${LIST}${PUSH}.then(({ list }, { attach }) => (attach('a', 'b'), matchesSnapshot(list)))${ROWS}`,
    );
    const runs = await Promise.all([[], PROBE].map((args) => report(files, ['--snapshots=update', ...args])));
    const [plain, probed] = runs.map((run) => [
      untimed(run.json),
      run.read('__snapshots__/spec.mjs.snap'),
      readdirSync(join(run.cwd, '__snapshots__')),
    ]);
    expect(probed).to.deep.equal(plain);
    expect(tallyOf(await runMocha(files, { args: PROBE, cwd: runs[1].cwd }))).to.deep.equal([
      'Probed 1 when: 1 noticed, 0 using the result, 0 idle; 0 not probed.',
    ]);
  });

  it('refuses another value', async () => {
    const { code, stderr } = await runMocha(withPrelude(LIST + PUSH + NOTICES), { args: ['--probe=then'] });
    expect([code, stderr.includes('Write --probe=when')]).to.deep.equal([1, true]);
  });
});
