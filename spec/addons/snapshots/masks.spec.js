import { expect } from 'chai';
import { runMocha, text, withPrelude } from '../../support/run-mocha.js';

const SNAP = '__snapshots__/spec.mjs.snap';
const run = (source, args = ['--snapshots=update'], cwd) => runMocha(withPrelude(source), { args, cwd });

describe('a snapshot with a mask', () => {
  it('stores [masked] for what matches, changes no value, and keeps the key of a name', async () => {
    const first = await run(`class Order { #secret = 1; id = Math.random(); }
      const value = { order: new Order(), lines: [{ at: Date.now(), n: 1 }, { at: 0, n: 2 }], pair: [1, 2, 3] };
      const mask = { order: { id: that((id) => id < 1) }, lines: [{ at: _ }], pair: [_, _] };
      feature('f').expect(() => matchesSnapshot(value, { name: 'n', mask }) && matchesSnapshot(value.pair, 'n'));`);
    expect(first.expectGreen().read(SNAP).replace(/\s+/g, ' ')).to.include(
      text`
        exports[\`f f: n 1\`] = \` { "lines": [ { "at": [masked], "n": 1, }, { "at": [masked], "n": 2, }, ],
        "order": Order { "#secret": 1, "id": [masked], }, "pair": [ [masked], [masked], 3, ], } \`;
        exports[\`f f: n 2\`] = \` [ 1, 2, 3, ] \`;
      `.replace(/\s+/g, ' '),
    );
    (await run('', [], first.cwd)).expectGreen();
  });

  it('is red for a part that is missing or does not match, also in an update, and writes nothing', async () => {
    const cases = {
      '{ a: 1 }, { mask: { id: _ } }': 'value.id is missing',
      '{ id: undefined }, { mask: { id: _ } }': 'value.id is missing',
      "{ id: 'x' }, { mask: { id: that((id) => id > 0) } }": "value.id is 'x'",
      '{ a: null }, { mask: { a: { id: _ } } }': 'value.a is null, not an object',
      '[{ id: 1 }, {}], { mask: [{ id: _ }] }': 'value[1].id is missing',
      '[1], { mask: [_, _] }': 'value[1] is missing',
      '{ a: {} }, { mask: { a: [_] } }': 'value.a is {}, not a list',
      '{ id: 1 }, { mask: { id: 1 } }': 'mask.id is 1, which is no matcher',
      '{ id: 1 }, { mask: { id: {} } }': 'mask.id is {}, which is no matcher',
      '{ id: 1 }, { id: _ }': 'id',
    };
    const features = Object.keys(cases).map((args, n) => `feature('f${n}').expect(() => matchesSnapshot(${args}));`);
    const ended = await run(
      `describe('d', () => it('plain', () => assert(matchesSnapshot({}, { mask: { id: _ } })))); ${features.join('\n')}`,
    );
    ended.expectRed('value.id is missing', ...Object.values(cases));
    expect(() => ended.read(SNAP)).to.throw('ENOENT');
  });
});
