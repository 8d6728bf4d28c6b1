import { expect } from 'chai';
import { runMocha, scenarios } from '../support/run-mocha.js';

describe('explaining a condition', () => {
  const scenario = scenarios({ needsOwnProcess: true });
  const EFFECTS = [
    'bump() === 0',
    'count++ === -1',
    '(count += 1) === 0',
    'counter.next === 0',
    'trapped.anything === 0',
    '[1].every(() => bump() === 0)',
    '[2, 1].sort(() => bump()).length === 0',
    '[counter].map((one) => one.next).length === 0',
    '`${counter}` === ""',
    'counter > 5',
    'new Bumping() === null',
    '"a".replace("a", bump) === "b"',
    '"a".includes(counter)',
    'isDeepStrictEqual(counter, { next: 0, toString: 1 })',
    '[...bumps()].length === 0',
    '{ bump(); return count === 0; }',
    '{ const got = bump(); return got === 0; }',
  ];
  for (const condition of EFFECTS) {
    scenario(
      `does not repeat the side effect of ${condition}`,
      `import { isDeepStrictEqual } from 'node:util';
       let count = 0; const bump = () => ++count; function* bumps() { yield bump(); } class Bumping { id = bump(); }
       const counter = { get next() { return bump(); }, toString: bump }, trapped = new Proxy({}, { get: bump });
       feature('f').expect(() => ${condition}).cleanup(() => log(count));`,
      (run) => expect(run.expectRed(/^Condition not satisfied/).log).to.deep.equal([1]),
    );
  }

  scenario(
    'does not reorder the user’s array again',
    "const list = [1, 2]; feature('f').expect(() => list.reverse()[0] === 1).cleanup(() => log(list));",
    (run) => expect(run.log).to.deep.equal([[2, 1]]),
  );

  scenario(
    'keeps the verdict when the values have changed since',
    "const state = { n: 0 }; feature('f').expect(async () => { queueMicrotask(() => state.n++); return state.n === 1; });",
    (run) => expect(run.cause).to.match(/^Condition not satisfied[^]*false[^]*read afterwards/),
  );

  scenario(
    'falls back to the plain message if evaluating again does not end, without a timeout',
    () => {
      let isFirst = true;
      const spin = () => {
        while (!isFirst);
        isFirst = false;
        return 1;
      };
      feature('f')
        .timeout(200)
        .expect(() => spin() === 2);
    },
    (run) =>
      expect(run.message).to.equal(
        'Condition not satisfied:\n\n  spin() === 2\n\nIt gave false.\n\nBlocks:\n  ✗ expect',
      ),
  );

  scenario(
    'does not count the time in which the process had no processor',
    `let reads = 0;
    const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 510);
    Object.defineProperty(globalThis, 'Stalling', { get: () => (++reads === 2 && pause(), { n: 1 }), configurable: true });
    feature('f').expect(() => Stalling.n === 2);`,
    (run) => expect(run.cause).to.match(/Stalling\.n === 2\n[^]*\b1 +false/),
  );

  scenario('falls back for a bound function', "feature('f').expect((() => false).bind(null));", (run) =>
    expect(run.cause).to.equal('Condition not satisfied:\n\n  function () { [native code] }\n\nIt gave false.'),
  );

  scenario(
    'sets actual and expected for a failed ===, whichever side the literal is on',
    () => {
      const [word, long] = ['one', 'x'.repeat(1e7)];
      feature('right').expect(() => word === 'two');
      feature('left').expect(() => word.length > 0 && 2 === word.length);
      feature('other').expect(() => word.length > 5);
      feature('long').expect(() => `${long}a` === `${long}b`);
    },
    ({ errors }) => {
      expect(errors.slice(0, 3).map(({ actual, expected }) => [actual, expected])).to.deep.equal([
        ['one', 'two'],
        [3, 2],
        [undefined, undefined],
      ]);
      expect(errors[3].actual).to.match(/^x{1,8000}a$/);
    },
  );

  scenario(
    'explains each of a thousand failing rows with its own values',
    "feature('f').expect(({ n }) => Math.abs(n) === -1).where(Array.from({ length: 1000 }, (_, n) => ({ n })));",
    ({ messages }) =>
      expect(messages.filter((message, n) => new RegExp(`\\n +${n} `).test(message))).to.have.length(1000),
  );

  it('falls back where code cannot be compiled or inspected', async () => {
    const run = await runMocha(
      "import { feature } from 'blockspec'; const n = 1; feature('f').expect(() => n === 2);",
      {
        node: [
          '--import',
          'data:text/javascript,import inspector from "node:inspector"; inspector.Session = class { constructor() { throw new Error("no inspector"); } };',
        ],
      },
    );
    expect(run.cause).to.equal('Condition not satisfied:\n\n  n === 2\n\nIt gave false.');
  });

  it('shows the library’s own frames when DEBUG asks for them', async () => {
    const spec = "import { feature } from 'blockspec'; feature('f').expect(() => null.x);";
    const [plain, debugged] = await Promise.all([runMocha(spec), runMocha(spec, { env: { DEBUG: 'blockspec:*' } })]);
    expect([plain, debugged].map(({ error }) => error.stack.includes('/dist/'))).to.deep.equal([false, true]);
  });
});

describe('passing conditions', () => {
  it('of plain shapes load neither the inspector, the parser, sinon, chai nor debug', async () => {
    const run = await runMocha(
      {
        'watch.cjs': `
        const Module = require('node:module'), { require: plain } = Module.prototype;
        Module.prototype.require = function (name) {
          if (/blockspec\\.cjs$/.test(this.filename ?? '') && /^(?!node:)|inspector/.test(name)) console.log('loaded', name);
          return plain.call(this, name);
        };`,
        'spec.mjs': `
        import './watch.cjs'; import assert from 'node:assert'; import { feature } from 'blockspec';
        feature('f').given(() => ({ n: 1, list: [1] })).when(({ n }) => n + 1)
          .then(({ result }) => result === 2).and(({ n }) => assert.equal(n, 1)).and(({ list }) => list.length > 0 && list[0] !== 2)
          .and(({ n }) => { assert.ok(n === 1, 'n < 2'); }).and(async ({ n }) => n >= 1)
          .cleanup(() => console.log('passed'));
        feature('g').expect(() => 1 === 2);`,
      },
      { needsOwnProcess: true },
    );
    expect(run.stdout).to.match(/^passed\nloaded acorn\nloaded node:inspector\n/);
  });
});
