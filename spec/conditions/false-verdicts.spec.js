import { expect } from 'chai';
import { doubted, green, PARALLEL, PLUGIN, red, scenarios, tagFor } from '../support/run-mocha.js';

const DOOR = `class Door {
    constructor(policy) { this.policy = policy; }
    opensFor(name) { return this.policy.allows(name); }
    async opensLater(name) { const answer = await this.policy.allows(name); return answer; }
    opensIfNamed(name) { return name && this.policy.allows(name); }
    isShut() { this.policy.log('asked'); return false; }
  }
  function mustBeShut(door) { assert(!door.opensFor('eve')); }
  const staysShut = (door) => assert.equal(door.opensFor('eve'), undefined);
  const stillShut = (door) => mustBeShut(door);
  const asks = (policy) => policy.allows('eve'), relays = (policy) => asks(policy);
  const asksAfter = (policy, turns) => (turns > 0 ? asksAfter(policy, turns - 1) : policy.allows('eve'));
  const { strictEqual } = assert;`.replaceAll('\n', ' ');
const PROMISES =
  "import * as chai from 'chai'; import chaiAsPromised from 'chai-as-promised'; chai.use(chaiAsPromised); chai.should();";

for (const [mode, options] of Object.entries({
  'in a serial run': {},
  'in parallel': { args: PARALLEL },
  'under tsx': { extension: 'mts', args: ['--import=tsx'] },
  'with the plugin': { args: PLUGIN },
})) {
  describe(`a verdict that could be wrong, ${mode}${tagFor(options.args ?? [])}`, () => {
    // Some of these specs add a plugin to chai.
    const scenario = scenarios({ ...options, needsOwnProcess: true });

    describe('on what a mock with no answer gave', () => {
      const spec = (condition, stub = '') =>
        `${DOOR} feature('f').given(() => { const policy = mock('policy'); ${stub}; return { policy, door: new Door(policy) }; }).expect(${condition});`;
      for (const condition of [
        "({ door }) => door.opensFor('eve')",
        "({ door }) => !door.opensFor('eve')",
        "({ door }) => door.opensLater('eve')",
        "async ({ door }) => !(await door.opensLater('eve'))",
        "({ policy }) => policy.allows('eve')",
        '({ policy }) => !relays(policy)',
        '({ policy }) => !asksAfter(policy, 2)',
        "({ door }) => !door.opensIfNamed('eve')",
        "({ door }) => !door.opensFor('eve') && !door.isShut()",
        "({ policy }) => new Door(policy).opensFor('eve')",
        "({ door }) => verifyAll(() => door.opensFor('eve'))",
      ])
        scenario(
          `doubts ${condition}`,
          spec(condition),
          doubted("undefined, which policy.allows('eve') gave because nothing answers it"),
        );
      for (const condition of [
        "({ door }) => assert.equal(door.opensFor('eve'), undefined)",
        "({ door }) => strictEqual(door.opensFor('eve'), undefined)",
        "({ door }) => expect(door.opensFor('eve')).to.be.undefined",
        "({ door }) => { door.opensFor('eve'); }",
        '({ door }) => mustBeShut(door)',
        '({ door }) => staysShut(door)',
        '({ door }) => stillShut(door)',
        '({ door }) => !door.isShut()',
      ])
        scenario(`leaves ${condition} alone`, spec(condition), green);
      scenario(
        'believes .returns(undefined)',
        spec("({ door }) => !door.opensFor('eve')", 'on(policy).allows(_).returns(undefined)'),
        green,
      );
    });

    describe('on an assertion that is a promise', () => {
      const spec = (condition) => `${PROMISES} feature('f').expect(${condition});`;
      for (const lead of ['() =>', 'async () =>', 'async () => await']) {
        for (const [holds, fails, message] of [
          [
            'expect(Promise.resolve(0)).to.eventually.equal(0)',
            'expect(sleep(5, 1)).to.eventually.equal(0)',
            'expected 1 to equal +0',
          ],
          ['expect(sleep(1)).to.be.fulfilled', 'expect(Promise.reject(1)).to.be.fulfilled', 'to be fulfilled'],
          ['Promise.resolve([]).should.become([])', 'Promise.resolve([1]).should.become([])', 'to deeply equal'],
          [
            'chai.assert.isFulfilled(Promise.resolve(false))',
            'expect(Promise.resolve(0)).to.eventually.equal(0).then((n) => n)',
            'not satisfied',
          ],
        ]) {
          scenario(`passes ${lead} ${holds}`, spec(`${lead} ${holds}`), green);
          scenario(`fails ${lead} ${fails}`, spec(`${lead} ${fails}`), red(message));
        }
      }
      scenario(
        'doubts one that is dropped',
        spec('() => { expect(sleep(1)).to.be.fulfilled; }'),
        doubted('gives a promise that nothing waits for'),
      );
      scenario('and not one that is awaited', spec('async () => { await expect(sleep(1)).to.be.fulfilled; }'), green);
      scenario('does not advise dropping one', spec('async () => (await sleep(1, {})).ok'), red('await it in braces'));
    });

    describe('on an unfinished assertion', () => {
      for (const chai of ['chai', 'chai4']) {
        const spec = (condition) => `import { expect as expect1 } from '${chai}'; feature('f').expect(${condition});`;
        for (const condition of [
          '() => expect1(1).to.be',
          '() => { expect1(1).to.not; }',
          '() => expect1([]).to.be.an("array").that.is',
          '() => [1].forEach((n) => expect1(n).to.be)',
        ])
          scenario(`${chai}: ${condition}`, spec(condition), red('This assertion is unfinished'));
        scenario(`${chai}: a finished one`, spec('() => expect1([]).to.be.an("array").that.is.empty'), green);
      }
    });

    describe('on a part that checks nothing', () => {
      const spec = (condition) => `feature('f').given(() => ({ list: [1], send: mock() })).expect(${condition});`;
      scenario(
        'doubts = for ===',
        spec('({ list }) => (list.length = 1)'),
        doubted('assigns, where === would compare'),
      );
      scenario('unless it is meant', spec('({ list }) => Boolean((list.length = 1))'), green);
      for (const statement of [
        'list.includes(2)',
        'send.calledWith(1)',
        'send.calledOnce',
        'list.every((n) => n > 1)',
        'list.length',
        '/a/.test(list)',
        'send.isReady()',
      ]) {
        scenario(
          `doubts { ${statement}; }`,
          spec(`({ list, send }) => { ${statement}; }`),
          doubted('gives an answer that is thrown away'),
        );
        scenario('unless it is meant', spec(`({ list, send }) => { void ${statement}; }`), green);
      }
      scenario('leaves an assertion alone', spec('({ list }) => { if (list) expect(list).includes(1); }'), green);

      for (const condition of [
        '({ list }) => { assert.throws(() => { list.none.has(1); }); }',
        '() => { const t = { equals: assert.equal }; t.equals(1, 1); }',
        '({ list }) => ({ should: list }).should.length',
        '() => [Promise.resolve()].filter(Boolean).length === 1',
      ])
        scenario(`leaves ${condition} alone`, spec(condition), green);
      const isBig = 'const isBig = async (n) => n > 5;';
      for (const condition of ['list.every(isBig)', 'list.some((n) => isBig(n))', 'list.find(async () => false)'])
        scenario(
          `doubts ${condition}`,
          isBig + spec(`({ list }) => ${condition}`),
          doubted('gave a promise, which is always truthy'),
        );
      scenario(
        'doubts a list of promises',
        isBig + spec('({ list }) => list.map(isBig)'),
        doubted('a list of promises'),
      );

      const clause = (code) =>
        `const sent = [], log1 = mock('log'); feature('f').when(() => log1('hi')).then(interactions(() => { on(log1)('hi'); ${code}; }));`;
      scenario(
        'refuses a comparison in interactions',
        clause('sent.length === 99'),
        red('interactions(...) only declares calls'),
      );
      scenario(
        'also one that is returned',
        clause('return sent.length === 99'),
        red('interactions(...) only declares calls'),
      );
      scenario('doubts an assertion there', clause('expect(sent).to.be.empty'), doubted('runs before the when'));
      scenario('and a question', clause('return sent.includes(99)'), doubted('runs before the when'));
      scenario('and a name with no brackets', clause('noOtherCalls'), doubted('runs before the when'));
      scenario('and not one in a matcher', clause('on(log1)(that((n) => { expect(n).to.equal(1); })).never()'), green);
    });

    describe('on a change', () => {
      const spec = (value, act, predicate) => `
        class Safe { #n = { value: 1 }; get size() { return 1; } bump() { this.#n.value++; } }
        feature('f').given(() => ({ box: { value: ${value} } })).when(({ box }) => { ${act}; }).then(changes(({ box }) => box.value, ${predicate}));`;
      const differs = '(before, after) => before !== after';
      for (const [value, act] of [
        ['{ n: 1 }', 'box.value.n++'],
        ['[[1]]', 'box.value[0].push(2)'],
        ['new Date(1)', 'box.value.setTime(2)'],
        ['new Map([[1, {}]])', 'box.value.get(1).n = 1'],
        ['new Safe()', 'box.value.bump()'],
        ["new URLSearchParams('a=1')", "box.value.set('a', '2')"],
        ['Uint8Array.of(1)', 'box.value[0]++'],
      ]) {
        scenario(`!== fails on ${value} unchanged`, spec(value, '', differs), red('did not change as expected'));
        scenario(`and passes after ${act}`, spec(value, act, differs), green);
      }
      const parts = '{ n: 1, list: [{}], byId: new Map([[1, {}]]) }';
      for (const part of ['list', 'list[0]', 'byId.get(1)'])
        scenario(
          `!== fails on the unchanged part ${part}`,
          spec(parts, 'box.value.n++', `(before, after) => before.${part} !== after.${part}`),
          red('did not change'),
        );
      scenario(
        '=== holds for what is still in a changed collection',
        spec(
          parts,
          'box.value.list.push(1); box.value.byId.set(2, 2)',
          '(a, b) => a !== b && a.list[0] === b.list[0] && a.byId.get(1) === b.byId.get(1) && a.list.length === 1 && a.list.includes(b.list[0])',
        ),
        green,
      );
      scenario(
        '!== on an equal copy is a doubt',
        spec('{ n: 1 }', 'box.value = { n: 1 }', differs),
        doubted('!== holds for any copy'),
      );
      scenario('unless that is meant', spec('{ n: 1 }', 'box.value = { n: 1 }', '(a, b) => !Object.is(a, b)'), green);
      scenario(
        'a predicate that sorts before leaves the subject alone',
        spec(
          '{ n: 1, tags: [2, 1] }',
          'box.value.n++',
          '(a, b) => a.n !== b.n && a.tags.sort()[0] === 1 && b.tags[0] === 2',
        ),
        green,
      );
      const edits = "(before, after) => { before.push('x'); expect(after).to.deep.equal(before); }";
      scenario('a predicate that edits before passes on that change', spec('[]', "box.value.push('x')", edits), green);
      scenario('and fails on none', spec('[]', '', edits), red('did not change as expected'));
    });
  });
}

describe('what a failure must not hide', () => {
  const scenario = scenarios();
  scenario(
    'the last row of a fixed bug is finished, though it is skipped',
    "feature('#n').failing().skipIf(({ n }) => n === 2).listen({ iterationFinished: ({ status }) => log(status) }).expect(() => true).where([{ n: 1 }, { n: 2 }]);",
    (run) =>
      expect([run.states, run.log]).to.deep.equal([
        ['passed', 'failed'],
        ['passed', 'failed'],
      ]),
  );
  scenario(
    'a deferred function that overruns is a timeout',
    "feature('f').timeout(50).expect((_vars, { defer }) => defer(() => { for (const end = Date.now() + 2100; Date.now() < end; ); }));",
    red('exceeded in a deferred function'),
  );
  scenario(
    'a mistake in a spec of empty specs is reported',
    "spec('s').timeout('soon').spec('t');",
    red('.timeout() needs'),
  );
  scenario(
    'a failed cleanupSpec stops the steps after it',
    `const s = spec('s').stepwise(); s.spec('one').cleanupSpec(() => assert.fail('dirty')).feature('a').expect(() => true);
     s.spec('two').feature('b').expect(() => true);`,
    (run) => expect([run.states, run.hooks.length]).to.deep.equal([['passed', 'pending'], 1]),
  );
});
