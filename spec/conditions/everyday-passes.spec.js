import { expect } from 'chai';
import { doubted, green, PLUGIN, red, runMocha, scenarios } from '../support/run-mocha.js';

const ORDERS = `const rows = []; const insert = () => rows[rows.push({ id: rows.length }) - 1];`;
const afterAnn = (block, check = '({ id }) => id >= 0') =>
  `${ORDERS} feature('f').given(() => ({ id: insert().id }))\n${block}\n.expect(${check});`;

const COLLECTIONS = `
  const users = [{ name: 'ann' }]; const prices = new Map([['tea', 2]]); const load = async () => users;
  const jobs = new Map([['mail', Promise.resolve()]]);
  const page = { get: (path) => assert.ok(path), at: (path) => assert.ok(path), find: (test) => assert.ok(test(1)) };
  const open = async () => page;
  class Checked extends Map { get(key) { assert.ok(key); } }
  const checked = new Checked();`;
const lookingUp = (condition) => `${COLLECTIONS} feature('f').when(() => users).then(${condition});`;

const DOM = `import { JSDOM } from 'jsdom'; const { document } = new JSDOM('<p></p><form></form><select></select>').window;`;

for (const args of [[], PLUGIN]) {
  describe(`everyday code, ${args.length > 0 ? 'with' : 'without'} the plugin`, () => {
    const strictTrue = scenarios({ args, env: { BLOCKSPEC_STRICT: '1' } });
    const strictAll = scenarios({ args, env: { BLOCKSPEC_STRICT: 'all' } });

    describe('a given that replaces a variable', () => {
      for (const block of [
        '.and(() => ({ id: insert().id }))',
        ".and(() => ({ ...insert(), 'id': 7 }))",
        '.and(async () => { const { id } = await insert(); return { id }; })',
        '.and(() => { const next = { id: 7 }; return next; })',
        '.and(() => sleep(1).then(() => ({ id: 7 })))',
        '.and(() => Promise.resolve({ id: 7 }))',
        ".and(() => step('insert', () => ({ id: 7 })))",
        '.and(() => ({ transaction: (work) => work() }).transaction(() => ({ id: 7 })))',
        '.and(() => rows[0])',
        '.and(() => { insert(); })',
        ".and(() => insert()).as('bob')",
        '.and(() => insert()).and(() => ({ id: 0 }))',
      ])
        strictAll(`is quiet for ${block}`, afterAnn(block), green);
      strictAll('is quiet if nothing reads it', afterAnn('.and(() => insert())', '() => rows.length === 2'), green);
      strictAll(
        'is quiet for a newer version of the same object',
        `${ORDERS} feature('f').given(() => insert()).and(() => insert()).expect(({ id }) => id === 1);`,
        green,
      );
      strictAll(
        'is quiet for a newer version of an object that was spread',
        `${ORDERS} feature('f').given(() => ({ ...insert(), n: 1 })).and(() => insert()).expect(({ id }) => id === 1);`,
        green,
      );
      strictAll(
        'is quiet for a block that converts its own input',
        `const parse = (page, size) => ({ page: Number(page), size: Number(size) });
        feature('f').given(() => ({ page: '1', size: '9' })).and(({ page, size }) => parse(page, size))
          .expect(({ page }) => page === 1);`,
        green,
      );
      strictAll(
        'is quiet if a setup defined it',
        `${ORDERS} spec('s').setup(() => ({ id: 9 })).feature('f').given(() => insert()).expect(({ id }) => id === 0);`,
        green,
      );

      for (const block of [
        '.and(() => insert())',
        '.and(async () => ({ ...insert() }))',
        '.and(() => insert({ id: 1 }))',
        '.and(({ id }) => insert({ parent: id }))',
      ])
        strictTrue(
          `is doubted for ${block}`,
          afterAnn(block),
          doubted(/spec\.mjs:2: The block at .* replaced the "id" of the block at .*\[replaced-variable\]/),
        );
      strictAll("fails under strict: 'all'", afterAnn('.and(() => insert())'), red('[replaced-variable]'));
    });

    describe("zod's errors", () => {
      const scenario = scenarios({ args, needsOwnProcess: true });
      const ZOD = "import { z } from 'zod'; const errorOf = (value) => z.string().safeParse(value).error;";
      const comparing = (value) => `${ZOD} feature('f').expect(() => matches(errorOf(1), errorOf(${value})));`;
      scenario('match if they are alike', comparing('1'), green);
      scenario('do not match if they differ', comparing('null'), red('received null'));
      scenario(
        'have a class that a retry and thrown() take',
        `${ZOD} feature('f').retry({ times: 1, on: z.core.$ZodError })
          .given((_, { attempt }) => { z.number().parse(attempt < 2 ? 'x' : 1); })
          .when(() => z.number().parse('x')).then(thrown(z.core.$ZodError));`,
        green,
      );
    });

    describe('a lookup', () => {
      for (const condition of [
        "({ result }) => result.find((user) => user.name === 'ann')",
        "() => prices.get('tea')",
        "() => assert.equal(prices.get('coffee'), undefined)",
        "() => page.get('/')",
        "() => page.at('/')",
        '() => page.find((n) => n === 1)',
        "async () => (await open()).get('/')",
        "async () => (await open()).at('/')",
        "() => checked.get('key')",
        "() => jobs.get('mail')",
        "async () => { await sleep(1); return jobs.get('mail'); }",
        '() => { if (users.length > 1) return users.at(1); assert.ok(users); }',
        "() => [page.get('/'), users.length === 1]",
      ])
        strictAll(`is quiet for ${condition}`, lookingUp(condition), green);
      strictAll(
        "is quiet for supertest's get",
        `import request from 'supertest';
        feature('f').given(() => ({ agent: request((_request, response) => response.end()) })).expect(({ agent }) => agent.get('/'));`,
        green,
      );

      for (const condition of [
        "({ result }) => result.find((user) => user.name === 'bob')",
        "({ result }) => result.findLast((user) => user.name === 'bob')",
        '({ result }) => result.at(3)',
        "() => prices.get('coffee')",
        '() => users.slice(1).pop()',
        '() => users.slice(1).shift()',
        "() => { return prices.get('milk'); }",
        "async () => (await load()).find((user) => user.name === 'bob')",
        'async () => (await load()).at(-2)',
        "() => load().then((all) => all.find((user) => user.name === 'bob'))",
        "() => [prices.get('coffee'), users.length === 1]",
        "() => verifyEach(['coffee'], (name) => prices.get(name))",
      ])
        strictTrue(`is doubted for ${condition}`, lookingUp(condition), doubted(/found nothing.*\[nothing-found\]/));
      strictAll("fails under strict: 'all'", lookingUp('() => users.at(3)'), red('users.at(3) found nothing'));
    });

    describe('a collection', () => {
      const inDom = scenarios({ args, env: { BLOCKSPEC_STRICT: '1' }, needsOwnProcess: true });
      const giving = (value) => `${DOM} feature('f').expect(() => ${value});`;

      for (const value of [
        "document.querySelectorAll('p')",
        "document.querySelector('form')",
        "document.querySelector('select')",
        "Boolean(document.querySelectorAll('li'))",
        "new URLSearchParams('a=1')",
        'Buffer.alloc(0)',
        '({ length: 0 })',
        'new (class Cart { length = 0; *[Symbol.iterator]() {} })()',
      ])
        inDom(`is quiet for ${value}`, giving(value), green);

      for (const [value, name] of [
        ["document.querySelectorAll('li')", 'NodeList'],
        ["document.getElementsByTagName('li')", 'HTMLCollection'],
        ['document.body.classList', 'DOMTokenList'],
        ["[document.querySelectorAll('li'), document.title === '']", 'NodeList'],
        ['new URLSearchParams()', 'URLSearchParams'],
        ['new (class Selection { length = 0; [Symbol.iterator] = [][Symbol.iterator]; })()', 'Selection'],
      ])
        inDom(`is doubted for ${value}`, giving(value), doubted(`passed on an empty ${name},`));
      strictAll(
        "fails under strict: 'all'",
        "feature('f').expect(() => new URLSearchParams());",
        red('[empty-collection]'),
      );
    });

    describe('the option on of retry', () => {
      const failingOnce = (on, error = "new Error('flaky')") =>
        `${on.declaration ?? ''} let attempts = 0;
        feature('f').retry({ times: 2, on: ${on.value} }).expect(() => { if (++attempts === 1) throw ${error}; });`;
      const oldClass = { declaration: 'function Busy(message) { this.message = message; }', value: 'Busy' };

      strictAll('retries nothing if it is empty', failingOnce({ value: '[]' }), red('flaky'));
      strictAll('retries anything if it is undefined', failingOnce({ value: 'undefined' }), green);
      strictAll(
        'asks a function with a capital',
        failingOnce({ value: 'function IsTransient() { return true; }' }),
        green,
      );
      strictAll('obeys its no', failingOnce({ value: 'function IsTransient() { return false; }' }), red('flaky'));
      strictAll('retries an instance of an old-style class', failingOnce(oldClass, "new Busy('flaky')"), green);
      strictAll('does not call an old-style class', failingOnce(oldClass), red('flaky'));
      strictAll(
        'does not take a new error for a yes',
        failingOnce({ value: 'function HttpError() { return new Error(); }' }),
        red('flaky'),
      );
    });

    describe('a shared chain in a variable of a helper', () => {
      const using = (body, statement) =>
        `const kept = []; const checks = blocks().expect(() => true); const no = () => false;
        const helper = (chain) => { ${body} };
        ${statement}; feature('f').include(checks);`;
      const returning = [
        'const next = chain.and(no); return next;',
        'const next = chain.and(no); return next.and(no);',
        'for (const check of [no, no]) chain = chain.and(check); return chain;',
      ];

      for (const body of returning)
        strictAll(`is kept by the caller of ${body}`, using(body, 'kept.push(helper(checks))'), green);
      for (const body of [
        'const next = chain.and(no); kept.push(next); return next;',
        'chain = chain.and(no); kept.push(() => chain);',
        'kept.push((chain = chain.and(no)));',
        'const unused = chain.and(no);',
      ])
        strictAll(`may be kept by ${body}`, using(body, 'helper(checks)'), green);
      for (const body of [...returning, 'chain = chain.and(no);'])
        strictAll(`is dropped with ${body}`, using(body, 'helper(checks)'), red('would never run'));
    });

    describe('an assertion', () => {
      const loopOver = (list) =>
        `feature('f').expect(async () => { for (const n of ${list}) await assert.doesNotReject(sleep(n)); });`;
      strictAll('that is awaited and reached is quiet', loopOver('[1]'), green);
      if (args.length > 0)
        strictTrue('that is awaited and not reached is doubted', loopOver('[]'), doubted('[nothing-checked]'));
      strictTrue(
        'with a value as its message is doubted inside another call',
        "feature('f').expect(() => Array.of(assert(1, 10)).join(1).concat(1));",
        doubted('[value-as-message]'),
      );
    });

    it('is quoted as it was written, and not as it was compiled', async () => {
      const source = `import { feature } from 'blockspec';
        import { setTimeout as sleep } from 'node:timers/promises';
        import { ok as check, default as assert } from 'node:assert';
        const ids: number[] = [1];
        feature('a').expect(() => { ids.includes(1000 as number); check(ids); });
        feature('b').expect(() => { assert.rejects(sleep(-1, 'x').then(() => check(false))); });
        feature('c').expect(() => { sleep.length === 1000; });
        feature('d').expect(() => { sleep(1); });`;
      const options = { args: ['--require', 'tsx/cjs', ...args], needsOwnProcess: true };
      const run = await runMocha({ 'spec.cts': source }, options);
      run.expectDoubts(
        ': ids.includes(1000 as number) gives an answer',
        ": assert.rejects(sleep(-1, 'x').then(() => check(false))) gives a promise",
        ...(args.length > 0 ? [': sleep(1) starts work'] : []),
      );
      expect(run.message).to.include('\n  sleep.length === 1000\n');
    });
  });
}
