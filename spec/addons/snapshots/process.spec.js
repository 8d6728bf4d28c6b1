import { expect } from 'chai';
import { describeForbiddenBuiltIns } from '../../support/forbidden-built-ins.js';
import { PLUGIN, runMocha, withPrelude } from '../../support/run-mocha.js';

const specOf = (target, declare) =>
  withPrelude(` import { createRequire } from 'node:module'; const cjs = createRequire(import.meta.url);
    class Box { #n = 1; get n() { return this.#n; } }
    feature('snapshot').given(() => ({ real: spy(${target}) })).and(({ real }) => { ${declare.replace('noOtherCalls(real)', 'onAnyCall(real).never()')}; })
      .expect(() => matchesSnapshot({ a: [new Box()] }));`);

describeForbiddenBuiltIns('taking a snapshot', specOf, { tests: 1, extraArgs: ['--snapshots=update'] });

describe('writing snapshots, with the plugin', () => {
  it('uses up none of the listeners that Node allows for the exit', async () => {
    const files = {
      'nine.cjs': "while (process.listenerCount('exit') < 9) process.on('exit', () => {});",
      'spec.mjs': withPrelude(" feature('f').expect(() => matchesSnapshot(1));"),
    };
    const { stderr } = await runMocha(files, {
      args: ['--require', './nine.cjs', ...PLUGIN, '--snapshots=update'],
      needsOwnProcess: true,
    });
    expect(stderr).to.match(/^blockspec: Wrote 1 snapshot[^\n]*\n$/);
  });
});
