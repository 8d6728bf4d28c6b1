import assert from 'node:assert';
import { expect } from 'chai';
import { runMocha, withPrelude } from '../run-mocha.js';

const PASSING_TEST = "it('passes', () => log(process.pid));";

describe('a run in a shared process', () => {
  const LEFTOVERS = [
    // It throws if this process has run a feature before.
    ['try { configure({ strict: true }); } catch {}', "it called blockspec's global configure()"],
    ['listen({ blockEntered() {} });', "it called blockspec's global listen()"],
    ["await import('blockspec/esm');", 'it loaded blockspec/esm'],
    ['Math.random = () => 0;', 'it changed Math.random'],
    ["Function.prototype[Symbol.toPrimitive] = () => '';", 'it changed Function.prototype.Symbol(Symbol.toPrimitive)'],
    ['globalThis.shared = 1;', 'it changed globalThis.shared'],
    ["import { should } from 'chai'; should();", 'it changed Object.prototype.should'],
    ["import { config } from 'chai'; config.truncateThreshold = 0;", 'it changed chai.config.truncateThreshold'],
    ['before(function () { this.test.parent.constructor.prototype.extra = 1; });', 'it changed Suite.prototype.extra'],
    ["process.on('warning', function ignoreWarning() {});", "it left a listener for the process's warning event"],
    [
      "import 'blockspec/fast-check'; import fc from 'fast-check'; fc.configureGlobal({ numRuns: 1 });",
      "it called fast-check's configureGlobal()",
    ],
  ];

  it('fails its test, which names each change to the process, and the mark', async () => {
    const changes = LEFTOVERS.map(([code]) => code).join('\n');
    await assert.rejects(runMocha(withPrelude(changes + PASSING_TEST)), ({ message }) => {
      for (const [, leftover] of LEFTOVERS) expect(message).to.include(leftover);
      expect(message).to.include('Add { needsOwnProcess: true }');
      return true;
    });
  });

  it('fails its test also if it ends the process', () =>
    assert.rejects(runMocha(withPrelude('use(restoreEnv()); process.exit(0);')), /it called blockspec's global use/));

  it('is followed in the same process only if it left nothing behind', async () => {
    const processOfNextRun = async () => {
      const run = await runMocha(withPrelude(PASSING_TEST));
      return run.expectGreen().log[0];
    };
    // Earlier tests may have left several idle processes, which take turns.
    const seen = new Set();
    let pid = await processOfNextRun();
    while (!seen.has(pid) && seen.size < 20) {
      seen.add(pid);
      pid = await processOfNextRun();
    }
    expect(seen).to.include(pid);

    await assert.rejects(runMocha(withPrelude('globalThis.poison = true;')), /needsOwnProcess/);
    for (let turn = 0; turn < seen.size; turn++) {
      const run = await runMocha(withPrelude("it('is clean', () => assert(!globalThis.poison));"));
      run.expectGreen();
    }
  });
});

describe('a run that is marked with needsOwnProcess', () => {
  it('may change its process', async () => {
    const run = await runMocha(withPrelude(`configure({ strict: true }); ${PASSING_TEST}`), { needsOwnProcess: true });
    run.expectGreen();
  });

  it('cannot misspell the mark', () =>
    assert.rejects(runMocha(PASSING_TEST, { ownProcess: true }), /has no option "ownProcess"/));
});
