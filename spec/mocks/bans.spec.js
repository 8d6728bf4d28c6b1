import { expect } from 'chai';
import { interactionCase } from '../support/interaction-case.js';
import { doubted, green, PARALLEL, red, runMocha, scenarios, tagFor, withPrelude } from '../support/run-mocha.js';

const CLASSES = `
  class User { #secret; constructor(id, secret) { this.id = id; this.#secret = secret; } reveal() { return this.#secret; } }
  class Started {}
  class Day extends Date {}
  class Job { #run; constructor(run) { this.#run = run; } get label() { return 'job'; } }
  class Page extends Array { #cursor; constructor(cursor) { super(); this.#cursor = cursor; } }
  class Made { #n; id = 1; static of(n) { const made = new Made(); made.#n = n; return made; } }
  const pay = (n) => () => n;
  class Entity { constructor(id, name) { Object.assign(this, { id, name }); } equals(other) { return this.id === other.id; } }
  class Hidden { #id; #name; constructor(id, name) { this.#id = id; this.#name = name; } equals(other) { return this.#id === other.#id; } }
  class Shy { n = 1; get broken() { throw new Error('no'); } valueOf() { throw new Error('no'); } toString() { throw new Error('no'); } }
  const later = (make) => { const clock = sinon.useFakeTimers(); try { return make(); } finally { clock.restore(); } };
  const key = (byte) => crypto.subtle.importKey('raw', new Uint8Array(16).fill(byte), 'AES-GCM', false, ['encrypt']);
  const keys = [await key(1), await key(1), await key(2)];`.replaceAll('\n', ' ');
const LIBRARIES = `import { DateTime } from 'luxon'; import { Temporal } from 'temporal-polyfill';
  const day = (read) => { const date = DateTime.utc(2024, 3, 2); if (read) date.weekday; return date; };`.replaceAll(
  '\n',
  ' ',
);

const CANNOT_TELL =
  /got past the limit of no calls for .*there is no telling if it is equal: match it with that\(\) or same\(\)\. \[cannot-tell\]$/;

/** Expected arguments, given arguments, and how they compare. */
const CASES = [
  ["new User(1, 'a')", "new User(1, 'a')", 'equal'],
  ["new User(1, 'a')", "new User(1, 'b')", 'different', "at .#secret is 'b', not 'a'"],
  ['new Date(5)', 'later(() => new Date(5))', 'equal'],
  ['later(() => new Date(5))', 'new Date(6)', 'different'],
  ['new Date(5)', 'new Day(5)', 'different'],
  ["new Job(mock('refund'))", "new Job(mock('charge'))", 'different'],
  ['Made.of(1)', 'Made.of(2)', 'different'],
  ['keys[0]', 'keys[1]', 'equal'],
  ['keys[0]', 'keys[2]', 'different'],
  ['new Shy()', 'new Shy()', 'equal'],
  ["Temporal.Duration.from('PT1H')", "Temporal.Duration.from('PT1H')", 'equal'],
  ["Temporal.Duration.from('PT1H')", "Temporal.Duration.from('PT2H')", 'different'],
  ["Temporal.PlainDate.from('2024-03-02')", "Temporal.PlainDate.from('2024-03-02')", 'equal'],
  ['day()', 'day()', 'equal'],
  ['day()', 'day().plus({ days: 1 })', 'different'],
  ['day()', 'day(true)', 'cannot tell', 'though equals() says yes'],
  ["new Entity(1, 'a')", "new Entity(1, 'b')", 'cannot tell', "at .name is 'b', not 'a', though equals() says yes"],
  ["new Entity(1, 'a')", "new Entity(2, 'a')", 'different'],
  ['new Started()', 'new Started()', 'cannot tell', 'is another Started, whose state cannot be read'],
  ['{ event: new Started(), n: 1 }', '{ event: new Started(), n: 1 }', 'cannot tell'],
  ['{ event: new Started(), n: 1 }', '{ event: new Started(), n: 2 }', 'different', 'at .n is 2, not 1'],
  ['new Started(), 1', 'new Started(), 2', 'different'],
  ['new Set([new Started()])', 'new Set([new Started()])', 'cannot tell'],
  ['new Map([[1, new Started()]])', 'new Map([[2, new Started()]])', 'different'],
  ["new Blob(['a'])", "new Blob(['b'])", 'cannot tell'],
  ['() => 1', '() => 1', 'different'],
  ['Promise.resolve()', 'Promise.resolve()', 'different'],
  ["mock('m')", "mock('m')", 'different'],
];

for (const args of [[], PARALLEL]) {
  describe(`a ban ${args[0] ?? 'in a serial run'}${tagFor(args)}`, () => {
    const scenario = scenarios({ args });
    const spec = (calls, declared) =>
      (/day\(|Temporal/.test(calls) ? LIBRARIES : '') + CLASSES + interactionCase(calls, declared);

    for (const [expected, given, outcome, why = ''] of CASES) {
      const [never, once] = ['never', 'once'].map((count) =>
        spec(`a.run(${given})`, `on(a).run(${expected}).${count}()`),
      );
      const title = `(${expected}) and (${given}): ${outcome}`;
      scenario(
        `${title}, so .never()`,
        never,
        { equal: red(/^Too many/), different: green }[outcome] ?? doubted(CANNOT_TELL),
      );
      scenario(`${title}, so .once()`, once, outcome === 'equal' ? green : red(why));
    }

    scenario(
      'tells two bodies apart',
      spec("a.run(new Response('b'))", "on(a).run(new Response('a'))"),
      red(/^Too few/),
    );
    scenario(
      'leaves no cache in what it expects',
      spec('a.run(day()); a.run(day())', 'on(a).run(day()).twice()'),
      green,
    );
    scenario(
      'believes equals() over a private field, with a doubt',
      spec("a.run(new Hidden(1, 'b'))", "on(a).run(new Hidden(1, 'a'))"),
      doubted("A Hidden matched because equals() says yes, but the value at .#name is 'b', not 'a'."),
    );
    scenario(
      'has no doubt where they agree',
      spec("a.run(new Hidden(1, 'a'))", "on(a).run(new Hidden(1, 'a'))"),
      green,
    );
    scenario(
      'doubts a private closure',
      spec('a.run(new Job(pay(9)))', 'on(a).run(new Job(pay(1)))'),
      doubted('holds another function in #run'),
    );
    scenario(
      'doubts a private field of a collection',
      spec('a.run(new Page(2))', 'on(a).run(new Page(1))'),
      doubted('at .#cursor is 2, not 1'),
    );
    scenario('is sure with same()', spec('a.run(new Started())', 'on(a).run(same(new Started())).never()'), green);
    scenario(
      'doubts not()',
      spec('a.run(new Started())', 'on(a).run(not(new Started()))'),
      doubted(/not\(Started {}\) matched, but only because/),
    );
    scenario(
      'but not in a call that misses anyway',
      spec('a.run(new Started(), 1)', 'on(a).run(not(new Started()), 2).anyTimes()'),
      green,
    );
    scenario(
      'doubts atMost()',
      spec('a.run(new Started()); a.run(new Started())', 'on(a).run(new Started()).atMost(1)'),
      doubted('at most 1 call'),
    );

    for (const [expected, given] of [
      ['1, 2', '1, 2, undefined'],
      ['1, undefined', '1'],
      ['{ to: 1 }', '{ to: 1, cc: undefined }'],
    ]) {
      const ban = `on(a).run(${expected}).never()`;
      scenario(
        `on (${expected}) doubts (${given})`,
        spec(`a.run(${given})`, `${ban}; on(a).run(anyArgs).anyTimes()`),
        doubted('Declare that form too'),
      );
      scenario('unless that is allowed', spec(`a.run(${given})`, `${ban}; on(a).run(${given}).anyTimes()`), green);
    }
    scenario(
      'has no doubt about another call with undefined',
      spec('a.run(1, 3, undefined)', 'on(a).run(1, 2).never()'),
      green,
    );
    scenario(
      'doubts a that() that throws',
      spec('a.run({})', "on(a).run(that((mail) => mail.too.endsWith('x'))).never()"),
      doubted('throw TypeError'),
    );
    scenario(
      'but not one whose assertion fails',
      spec('a.run(1)', 'on(a).run(that((n) => expect(n).to.equal(2))).never()'),
      green,
    );
  });
}

describe('our matchers in sinon’s own assertions', () => {
  for (const [how, load] of Object.entries({
    imported: '',
    required: "const required = process.getBuiltinModule('node:module').createRequire(import.meta.url)('sinon');",
  })) {
    const scenario = scenarios();
    for (const maker of [
      'sandbox.spy()',
      'sandbox.stub({ m() {} }, "m")',
      'sandbox.createStubInstance(class { m() {} }).m',
      'sinon.fake()',
      ...(load ? ['required.spy()'] : []),
    ]) {
      const spec = (check) =>
        `${load} feature('f').given((_vars, { sandbox }) => ({ s: ${maker} })).when(({ s }) => s({ n: 1 })).then(({ s }) => sinon.assert.${check});`;
      for (const matcher of ['_', '{ n: that((n) => n > 0) }', 'sinon.match({ n: not(2) })'].slice(0, load ? 2 : 3)) {
        scenario(
          `${how}, ${maker}: neverCalledWith(${matcher})`,
          spec(`neverCalledWith(s, ${matcher})`),
          red('never be called'),
        );
        scenario(`${how}, ${maker}: calledWith(${matcher})`, spec(`calledWith(s, ${matcher})`), green);
      }
      scenario(`${how}, ${maker}: a miss`, spec('neverCalledWith(s, same(1))'), green);
    }
  }
});

describe('private fields under Node’s permission model', () => {
  it('cannot be read, so they never match', async () => {
    const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
    const spec =
      "class Price { #n; constructor(n) { this.#n = n; } get unit() { return 'EUR'; } }" +
      interactionCase('a.run(new Price(2))', 'on(a).run(new Price(1))');
    const run = await runMocha(withPrelude(spec), { node: [flag, '--allow-fs-read=*', '--allow-fs-write=*'] });
    expect(run.message).to.include('is another Price, whose state cannot be read');
  });
});

it('sinon still knows our matchers once V8 has optimised it', async () => {
  const source = withPrelude(`
    it('t', () => {
      const fake = sinon.fake();
      fake({ n: 1 });
      const any = sinon.match.any;
      let misses = 0;
      for (let round = 0; round < 60; round++) {
        for (let n = 0; n < 3000; n++) fake.firstCall.calledWith(n % 2 ? any : { n });
        if (!fake.calledWith(_)) misses++;
      }
      log(misses);
    }).timeout(0);`);
  expect((await runMocha(source, { needsOwnProcess: true })).log).to.deep.equal([0]);
});

describe('the imported sinon under tsx, which compiles what is required', () => {
  const source = withPrelude(`
    it('knows our matchers', () => {
      const fake = sinon.fake();
      fake(1);
      assert.throws(() => sinon.assert.neverCalledWith(fake, _));
    });
    it('numbers its calls together with ours', () => {
      const [theirs, ours] = [sinon.fake(), mock()];
      for (let call = 0; call < 5; call++) sinon.fake()();
      theirs();
      ours();
      sinon.assert.callOrder(theirs, ours);
    });`);

  for (const args of [['--import=tsx'], ['--require=tsx', '--require=blockspec/esm']]) {
    it(`works with our matchers and mocks, with ${args.join(' ')}`, async () => {
      (await runMocha(source, { args: [...args, '--timeout=0'], needsOwnProcess: true })).expectGreen(2);
    });
  }
});
