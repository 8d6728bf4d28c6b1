import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import babel from '@babel/core';
import swc from '@swc/core';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { PLUGIN, runMocha } from '../support/run-mocha.js';
import { execute, repository, workspace } from '../support/workspace.js';

const UNSATISFIED = 'Condition not satisfied';
const ASYNC_CALLBACK = 'This async callback gives a promise';

/** A condition, and a part of its message if it must fail. */
const CASES = [
  ['async () => (await load()).active', UNSATISFIED],
  ['async ({ user }) => user.active', UNSATISFIED],
  ['async ({ user }) => { const found = await load(user); return found.active; }', UNSATISFIED],
  ['async ({ user }) => user.friend?.isActive()', UNSATISFIED],
  ['({ user }) => { if (user) return user.friend?.isActive(); }', UNSATISFIED],
  ['async function ({ user }) { await load(); return user.active; }', UNSATISFIED],
  ['isActive', UNSATISFIED],
  ['async () => (await load()).id === 2', UNSATISFIED],
  ['({ ids }) => ids.every(async (id) => id > 5)', ASYNC_CALLBACK],
  ['({ ids }) => ids.some(async () => false)', ASYNC_CALLBACK],
  ['async ({ ids }) => ids.every(async (id) => (await load()).id === id + 5)', ASYNC_CALLBACK],
  ['async () => { (await load()).id === 2; }', 'thrown away'],
  ['async () => { await load(); expect(1).to.be; }', 'unfinished'],
  ['async () => [(await load()).id === 2]', 'a list of answers'],
  ['({ ids }) => verifyEach(ids, async () => (await load()).active)', UNSATISFIED],
  ['async () => (await load()).id === 1'],
  ['async () => await check()'],
  ['async () => check()'],
  ['async () => { await load(); return check(); }'],
  ['async () => { expect((await load()).id).to.equal(1); }'],
  ['async ({ user }) => { if (!user) return user.active; await check(); }'],
  ['async ({ ids }) => { for (const id of ids) { if (id > 5) return false; await check(); } }'],
  ['async () => { try { await check(); } finally { await load(); } }'],
  ['async () => expect(Promise.resolve(0)).to.eventually.equal(0)'],
  ['async () => await expect(check()).to.be.fulfilled'],
];
const MATCHES = [['new Price(1)'], ['new Price(2)', 'Too few calls']];

const SOURCE = `
  import { feature, interactions, mock, on, verifyEach } from 'blockspec';
  import { expect, use } from 'chai';
  import chaiAsPromised from 'chai-as-promised';
  use(chaiAsPromised);
  const load = async () => ({ id: 1 }), check = async () => {};
  async function isActive() { return (await load()).active; }
  class Price { #n; constructor(n) { this.#n = n; } get unit() { return 'EUR'; } }
  ${CASES.map(([condition]) => `feature('f').given(() => ({ user: {}, ids: [1] })).expect(${condition});`).join('\n')}
  ${MATCHES.map(([price]) => `feature('f').given(() => ({ a: mock() })).when(({ a }) => a(${price})).then(interactions(({ a }) => on(a)(new Price(1))));`).join('\n')}`;

const withBabel = (targets) => () =>
  babel.transformSync(SOURCE, { cwd: repository, presets: [['@babel/preset-env', { modules: false, targets }]] }).code;
const withSwc = (target) => () => swc.transformSync(SOURCE, { jsc: { target } }).code;
const COMPILERS = {
  nothing: () => SOURCE,
  async 'tsc for ES2016'() {
    const cwd = workspace({ 'spec.mts': SOURCE });
    const tsc = join(repository, 'node_modules/typescript/bin/tsc');
    await execute(process.execPath, [tsc, '--noCheck', '--target', 'es2016', '--module', 'nodenext', 'spec.mts'], {
      cwd,
    });
    return readFileSync(join(cwd, 'spec.mjs'), 'utf8');
  },
  'esbuild for ES2016': () => transformSync(SOURCE, { target: 'es2016' }).code,
  'Babel’s default preset': withBabel(undefined),
  'Babel for Node 6': withBabel({ node: '6' }),
  'swc for ES5': withSwc('es5'),
  'swc for ES2016': withSwc('es2016'),
};

const WAYS = Object.entries(COMPILERS).flatMap(([compiler, compile]) => [
  [compiler, compile, []],
  [`${compiler}, with the plugin`, compile, PLUGIN],
]);

for (const [compiler, compile, args] of WAYS) {
  describe(`compiled by ${compiler}`, () => {
    let run;
    before(async () => (run = await runMocha(await compile(), { args, needsOwnProcess: true })));
    for (const [index, [code, message]] of [...CASES, ...MATCHES].entries()) {
      it(`${code} ${message ? 'fails' : 'passes'}`, () => {
        const { state, error } = run.tests[index];
        expect(state, error?.message).to.equal(message ? 'failed' : 'passed');
        if (message) expect(error.message).to.include(message);
      });
    }
    it('has no doubts', () => run.expectDoubts());
  });
}
