import { expect } from 'chai';
import fc from 'fast-check';
import { PARALLEL, runMocha, withPrelude, tagFor } from '../support/run-mocha.js';

/** Bodies that go wrong, each with the id of its block in the message. */
const FAULTS = {
  throws: (id) => `{ throw new Error('${id}'); }`,
  rejects: (id) => `sleep(1).then(() => assert.fail('${id}'))`,
  'reads a missing variable': (id) => `vars.${id}`,
  'forgets to await': (id) => `{ verifyAll(() => sleep(1).then(() => assert.fail('${id}'))); }`,
  'hides a forbidden call': (id) => `{ try { vars.guard.${id}(); } catch {} }`,
  'throws from a timer': (id) =>
    `new Promise((resolve) => setTimeout(() => { setTimeout(resolve, 5); throw new Error('${id}'); }))`,
};
const LISTENER_FAULTS = ['blockEntered', 'blockExited'];

const part = fc.record({
  isAsync: fc.boolean(),
  fault: fc.oneof(
    { weight: 14, arbitrary: fc.constant(undefined) },
    { weight: 2, arbitrary: fc.constantFrom(...Object.keys(FAULTS), ...LISTENER_FAULTS) },
  ),
});
const block = (kind) =>
  fc
    .array(part, { minLength: 1, maxLength: 2 })
    .map((parts) => parts.map((one, index) => ({ ...one, kind, keyword: index ? 'and' : kind })));
const optional = (blocks) => fc.oneof(fc.constant([]), blocks);
const round = fc.tuple(block('when'), block('then'), optional(block('then')), optional(block('expect')));
const features = fc.record({
  blocks: fc
    .tuple(
      optional(block('given')),
      optional(block('expect')),
      fc.array(round, { minLength: 1, maxLength: 2 }),
      optional(block('cleanup')),
    )
    .map((parts) => parts.flat(3)),
  isIntercepted: fc.boolean(),
});

function write({ blocks, isIntercepted }, number) {
  const chain = blocks.map(({ keyword, isAsync, fault }, index) => {
    const body = FAULTS[fault]?.(`fault${index}x`) ?? (isAsync ? 'sleep(0, true)' : 'true');
    return `.${keyword}((vars) => { note(${number}, 'run ${index}'); return (() => ${body})(); })`;
  });
  const faulty = (event) =>
    `${event}: ({ index }) => { if ([${blocks.flatMap(({ fault }, index) => (fault === event ? index : []))}].includes(index)) throw new Error('fault' + index + 'x'); }`;
  return `guarded.feature('f').listen(watcher(${number})).listen({ ${LISTENER_FAULTS.map(faulty)} })${isIntercepted ? '.use(swallower)' : ''}${chain.join('')};`;
}

const HEAD = `
  const notes = []; const note = (number, text) => (notes[number] ??= []).push(text); after(() => log(notes));
  const watcher = (number) => ({ blockEntered: ({ index }) => note(number, 'in ' + index), blockExited: ({ index }) => note(number, 'out ' + index) });
  const swallower = { name: 'swallower', aroundBlock: (_, proceed) => proceed().catch(() => {}), aroundIteration: (_, proceed) => proceed().catch(() => {}) };
  const guarded = spec('s').setup(() => { const guard = mock('guard'); for (let n = 0; n < 30; n++) on(guard)['fault' + n + 'x']().never(); return { guard }; });`;

/** In cleanup a missing variable is `undefined`, which is no fault. */
const isFaulty = ({ fault, kind }) => fault && !(kind === 'cleanup' && fault === 'reads a missing variable');

for (const [mode, args] of Object.entries({ serial: [], parallel: PARALLEL })) {
  describe(`random features with random faults, ${mode}${tagFor(args)}`, () => {
    it('keep events paired, run cleanup once, lead with the first cause, lose no fault, and are never green with one', async () => {
      const samples = fc.sample(features, { seed: mode === 'serial' ? 20_260_303 : 20_260_304, numRuns: 400 });
      const run = await runMocha(withPrelude(HEAD + samples.map(write).join('\n')), { args });
      expect([run.tests.length, run.hooks]).to.deep.equal([samples.length, []]);
      expect([...new Set(run.states)]).to.have.members(['passed', 'failed']);

      for (const [number, sample] of samples.entries()) {
        const blocks = sample.blocks.map((one, index) => ({ ...one, index }));
        const first = blocks.find(isFaulty);
        const reached = blocks.filter(({ index, kind }) => !first || index <= first.index || kind === 'cleanup');
        const events = reached.flatMap(({ index, kind, fault }) => [
          `in ${index}`,
          ...(fault === 'blockEntered' && kind !== 'cleanup' ? [] : [`run ${index}`]),
          `out ${index}`,
        ]);
        const { state, error } = run.tests[number];
        const told = [...new Set(error?.message.match(/fault\d+x/g))];
        expect({ state, events: run.log[0][number], told }, write(sample, number)).to.deep.equal({
          state: first ? 'failed' : 'passed',
          events,
          told: reached.filter(isFaulty).map(({ index }) => `fault${index}x`),
        });
      }
    });
  });
}
