import { expect } from 'chai';
import fc from 'fast-check';
import { stubbedCase } from '../support/interaction-case.js';
import { runMocha, withPrelude } from '../support/run-mocha.js';

const target = { double: fc.constantFrom('a', 'a', 'a', 'b'), method: fc.constantFrom('x', 'x', 'x', 'y') };
const call = fc.record({ ...target, value: fc.constantFrom(1, 2) });
const declaration = (count) =>
  fc.record({ ...target, value: fc.constantFrom(1, 2, '_'), count, answers: fc.boolean() });
const range = fc.constantFrom([0, 0], [1, 1], [0, 1], [0, 2], [1, 3], [0, 9], [0, 9], [2, 2]);
const scene = fc.record({
  stubs: fc.array(declaration(fc.option(range, { freq: 2 })), { maxLength: 2 }),
  thens: fc.array(fc.array(declaration(range), { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 3 }),
  calls: fc.array(call, { maxLength: 5 }),
  strict: fc.constantFrom(false, false, false, true),
});

/** The rules of the manual, written down again with no thought for speed or messages. */
function predict({ stubs, thens, calls, strict }) {
  const given = stubs.map((one, index) => ({ ...one, taken: 0, reply: `g${index}` }));
  const when = thens.flatMap((then, group) =>
    then.map((one, index) => ({ ...one, taken: 0, group, reply: `t${group}.${index}` })),
  );
  const replies = [];
  let reached = 0;
  for (const { double, method, value } of calls) {
    const matches = (one) => one.double === double && one.method === method && [value, '_'].includes(one.value);
    const takers = [];
    for (const scope of [when, given]) {
      const counting = scope.filter((one) => matches(one) && one.count);
      const taker = counting.find(({ taken, count }) => taken < count[1]);
      if (counting.some(({ count }) => count[1] === 0) || (counting.length > 0 && !taker))
        return { outcome: 'Too many', replies };
      if (taker?.group < reached) return { outcome: 'Wrong order', replies };
      if (taker) taker.taken++;
      takers.push(taker);
    }
    if (strict && ![...when, ...given].some(matches)) return { outcome: 'Unexpected', replies };
    reached = takers[0]?.group ?? reached;
    const stubbed = given.filter((one) => matches(one) && one.answers);
    const speaker = takers[0]?.answers
      ? takers[0]
      : (stubbed.findLast((one) => !one.count || one === takers[1]) ?? stubbed.at(-1));
    replies.push(speaker?.reply ?? null);
  }
  return {
    outcome: [...when, ...given].some(({ count, taken }) => count && taken < count[0]) ? 'Too few' : 'passed',
    replies,
  };
}

function write({ stubs, thens, calls, strict }, id) {
  const declare =
    (prefix) =>
    ({ double, method, value, count, answers }, index) =>
      `on(${double}).${method}(${value})${count ? `.between(${count})` : ''}${answers ? `.returns('${prefix}${index}')` : ''}`;
  return stubbedCase(
    stubs.map(declare('g')).join(';'),
    calls.map(({ double, method, value }) => `log([${id}, ${double}.${method}(${value})])`).join(';'),
    ...thens.map((then, group) => [...then.map(declare(`t${group}.`)), strict ? 'noOtherCalls()' : ''].join(';')),
  );
}

describe('counting, order and answers', () => {
  it('agree with an independent model on random scenes', async () => {
    const scenes = fc.sample(scene, { seed: 20_260_301, numRuns: 1500 });
    const run = await runMocha(withPrelude(scenes.map(write).join('\n')));
    const outcomes = new Set();
    for (const [id, one] of scenes.entries()) {
      const outcome =
        run.tests[id].error?.message.match(/^(Too \w+|Wrong order|Unexpected|.*)/)[0] ?? run.tests[id].state;
      const replies = run.log.filter(([owner]) => owner === id).map(([, reply]) => reply);
      expect({ outcome, replies }, write(one, id)).to.deep.equal(predict(one));
      outcomes.add(outcome);
    }
    expect([...outcomes]).to.have.members(['passed', 'Too few', 'Too many', 'Wrong order', 'Unexpected']);
  });
});
