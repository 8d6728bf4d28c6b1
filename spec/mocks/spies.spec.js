import { expect } from 'chai';
import { allGreen, doubted, green, red, scenarios } from '../support/run-mocha.js';

/** `real` is made once, and is spied on as `it`. */
const spying = (make, calls, declarations) =>
  `{ const real = ${make};
     feature('f').given(() => ({ it: spy(real, 'it') })).when(async ({ it }) => { ${calls} })
       .then(interactions(({ it }) => { ${declarations} })); }`;

describe('a spy sees', () => {
  const scenario = scenarios();
  const SUPPLIERS = {
    'a static method': 'class { static #n = 1; static run() { return this.#n; } }',
    'an inherited static method': 'class extends class { static run() { return 1; } } {}',
    'a member of a callable client': 'Object.assign(() => {}, { run: () => 1 })',
    'what a getter supplies': 'new (class { #n = 1; get run() { return () => this.#n; } })()',
    'what a Proxy supplies': "new Proxy({}, { get: (_, key) => (key === 'run' ? () => 1 : undefined) })",
    'what a Proxy supplies over its target':
      "new Proxy({ run() {} }, { get: (_, key) => (key === 'run' ? () => 1 : undefined) })",
    'what a Proxy binds': 'new Proxy({ run: () => 1 }, { get: (target, key) => target[key]?.bind?.(target) })',
    'what a Proxy among the prototypes supplies':
      "Object.create(new Proxy({}, { get: (_, key) => (key === 'run' ? () => 1 : undefined) }))",
  };
  for (const [what, make] of Object.entries(SUPPLIERS)) {
    scenario(
      `${what}, answers for it, and puts it back`,
      `const made = ${make}; ${spying('made', 'assert.deepEqual([real.run(), it.run(), real.run()], [2, 1, 1])', 'on(it).run().times(3).returns(2).callsThrough()')}
       feature('afterwards').expect(() => [made.run() === 1, !made.run.isSinonProxy]);`,
      allGreen(2),
    );
    scenario(
      `${what}, and forbids it`,
      spying(make, 'real.run()', 'on(it).run().never()'),
      red(/^Too many calls:\n\n {2}it\.run\(\)/),
    );
    scenario(`${what}, or says that it may not`, spying(make, 'real.run()', 'noOtherCalls(it)'), (run) =>
      /getter|Proxy (among|supplies)/.test(what)
        ? doubted(/^spec\.mjs:\d+: noOtherCalls\(\) (cannot see|may miss).* on\(it\)\./)(run)
        : red('Unexpected call')(run),
    );
  }
  scenario(
    'no Proxy’s methods for any rule over all of them',
    ['noOtherCalls()', 'onAnyCall(it).never()']
      .map((rule) => spying(SUPPLIERS['what a Proxy supplies'], '', rule))
      .join('\n'),
    doubted(2, 'noOtherCalls() may miss calls on it', 'onAnyCall() may miss calls on it'),
  );
  scenario(
    'enough, with no doubt, if getters give data or are declared',
    spying(
      '{ get size() { return 1; }, get run() { return () => 1; } }',
      'it.size; it.run()',
      'on(it).run(); noOtherCalls()',
    ) + spying('new Map()', 'it.size', 'noOtherCalls()'),
    allGreen(2),
  );
  scenario(
    'a lazy getter, and leaves it its value',
    `const lazy = new (class { get list() { return Object.defineProperty(this, 'list', { value: [] }).list; } })();
     ${spying('lazy', 'it.list.push(1)', 'noOtherCalls()')} ${spying('process', '', 'noOtherCalls(it)')}
     feature('afterwards').expect(() => lazy.list.length === 1);`,
    allGreen(3),
  );
  scenario(
    'no method of a compiled module, and says so',
    spying("Object.defineProperty({}, 'run', { get: () => () => 1 })", 'it.run()', 'noOtherCalls()'),
    doubted('a getter that cannot be replaced supplies its run'),
  );
  scenario(
    'only its own Proxy, of those with one handler',
    `const handler = { get: (_, key) => (key === 'run' ? () => 1 : undefined) }, other = new Proxy({}, handler);
     ${spying('new Proxy({}, handler)', 'other.run()', 'on(it).run().never()')}`,
    green,
  );
  scenario(
    'nothing of a Proxy that cannot be changed, and says so',
    spying(
      "new Proxy({}, Object.freeze({ get: (_, key) => (key === 'run' ? () => 1 : undefined) }))",
      '',
      'on(it).run().never()',
    ),
    red('a Proxy that cannot be changed supplies it'),
  );
  scenario(
    'Date.now, through any spy on Date',
    spying('Date', 'assert.equal(Date.now(), 5)', 'on(spy(Date)).now().returns(5); noOtherCalls(it)') +
      "feature('afterwards').expect(() => Date.now() > 5);",
    allGreen(2),
  );
  scenario(
    'the statics of a class that an earlier iteration spied on',
    `class Ids { static next() {} } let kept;
     feature('f').given(() => ({ ids: (kept ??= spy(Ids)) })).when(() => Ids.next()).then(interactions(({ ids }) => noOtherCalls(ids))).where([{ a: 1 }, { a: 2 }]);`,
    red('Unexpected call', 'Unexpected call'),
  );

  const COMMAND = `import childProcess from 'node:child_process'; import { promisify } from 'node:util';
    const run = () => promisify(childProcess.execFile)(process.execPath, ['-p', '1']);`;
  scenario(
    'a call through promisify.custom, and forbids it',
    COMMAND + spying('childProcess', 'await run().catch(() => {})', 'on(it).execFile(anyArgs).never()'),
    red('Too many calls'),
  );
  scenario(
    'a call through promisify.custom, and answers as the real one does',
    COMMAND +
      spying('childProcess', 'log(await run())', "on(it).execFile(_, ['-p', '1'], _).callsBack(null, 'out', 'err')") +
      spying(
        'childProcess',
        'log(await run().catch((error) => [error.message, error.stderr]))',
        "on(it).execFile(anyArgs).callsBack(new Error('no'), '', 'err')",
      ) +
      spying(
        'childProcess',
        'const running = run(); log([running.child.pid > 0, await running, it.execFile.calledOnce])',
        'on(it).execFile(anyArgs)',
      ),
    (run) =>
      expect(allGreen(3)(run).log).to.deep.equal([
        { stdout: 'out', stderr: 'err' },
        ['no', 'err'],
        [true, { stdout: '1\n', stderr: '' }, true],
      ]),
  );
});

describe('a spy on a class', () => {
  const scenario = scenarios();

  scenario(
    'makes instances of both, and can be extended',
    spying(
      'class Base { #n; constructor(n) { this.#n = n; this.target = new.target; } n() { return this.#n; } static id = 7; static args() { return 8; } }',
      `class Sub extends it { twice() { return 2 * this.n(); } }
       const [one, sub] = [new it(1), new Sub(2)];
       assert(one instanceof it && one instanceof real && one.target === real && new real(0) instanceof it);
       assert(sub instanceof Sub && sub instanceof real && sub.twice() === 4);
       assert.deepEqual([it.name, it.id, Sub.id, it.args(), it.callCount], ['Base', 7, 7, 8, 2]);`,
      'on(it)(1); on(it)(2)',
    ),
    green,
  );
  scenario(
    'lets sinon stub a static, and then refuses to declare it',
    `class Ids { static next() { return 1; } } const { next } = Ids;
     const stubbed = () => feature('f').given((_vars, { sandbox }) => { const ids = spy(Ids); sandbox.stub(Ids, 'next').returns(2); return { ids }; });
     stubbed().expect(({ ids }) => [Ids.next() === 2, ids.next() === 2]);
     stubbed().when(() => Ids.next()).then(interactions(({ ids }) => on(ids).next().never()));
     feature('afterwards').expect(() => Ids.next === next);`,
    (run) => {
      expect(run.states).to.deep.equal(['passed', 'failed', 'passed']);
      expect(run.message).to.include('Ids.next has been replaced since spy()');
    },
  );
  scenario(
    'works for an old-style constructor, and for a frozen or built-in one',
    [
      spying(
        'function Base() { this.n = 1; }',
        'function Sub() { it.call(this); } Sub.prototype = Object.create(it.prototype); assert.equal(new Sub().n, 1)',
        'on(it)()',
      ),
      spying('Object.freeze(class { static run() {} })', 'new it()', 'on(it)()'),
      ...['Promise', 'Object', 'Array'].map((name) => spying(name, 'new it(() => {})', 'on(it)(_)')),
    ].join(''),
    allGreen(5),
  );
});

describe('a spy on globalThis', () => {
  const scenario = scenarios();

  scenario(
    'stubs fetch, and leaves the language as it is',
    `const before = [fetch, setTimeout, Array, eval];
     ${spying(
       'globalThis',
       `assert([] instanceof Array && [].constructor === Array && Symbol === Symbol.iterator.constructor && eval === before[3]);
        assert.equal(await (await fetch('http://localhost/a')).text(), 'stubbed');`,
       "on(it).fetch('http://localhost/a').resolves(new Response('stubbed'))",
     )}
     feature('afterwards').expect(() => assert.deepEqual([fetch, setTimeout, Array, eval], before));`,
    allGreen(2),
  );
  scenario(
    'forbids fetch',
    spying('globalThis', "try { await fetch('data:,a'); } catch {}", 'noOtherCalls()'),
    red("it.fetch('data:,a')"),
  );
});

describe('a spy on an object with a read-only method', () => {
  scenarios()(
    'watches the others, and is doubted under a rule over all of them',
    () => {
      const real = Object.defineProperty({ hash: () => 1 }, 'old', { value() {} });
      feature('f')
        .given(() => ({ tools: spy(real) }))
        .when(({ tools }) => tools.hash())
        .then(
          interactions(({ tools }) => {
            on(tools).hash();
            noOtherCalls(tools);
          }),
        );
    },
    doubted('its old cannot be replaced'),
  );
});
