import { doubted, green, PLUGIN, red, scenarios } from '../support/run-mocha.js';

const HELPERS = `const [n, list] = [1, ['a']]; let kept;
  const checkTwo = () => step('s', async () => assert.equal(n, 2));`;
const NO = "step('s', async () => n === 2)";
const YES = "step('t', async () => n === 1)";
const FAILS = "step('s', async () => assert.equal(n, 2))";

const CORRECT = [
  "async () => { const found = await step('look up', () => list.includes('x')); return !found; }",
  `async () => { const flag = await ${NO}; assert.deepEqual({ flag }, { flag: false }); }`,
  `async () => { if (await ${NO}) assert.fail(); assert.equal(n, 1); }`,
  `async () => { kept = await ${NO}; assert.equal(n, 1); }`,
  `async () => { let found; found = await ${NO}; return found === false; }`,
  `async () => { void (await ${NO}); assert.equal(n, 1); }`,
  `() => ${YES}.then(() => ${NO}).then((found) => !found)`,
  `async () => { const all = [${NO}, ${YES}]; assert.deepEqual(await Promise.all(all), [false, true]); }`,
  `async () => { const [no, yes] = await Promise.all([${NO}, ${YES}]); return yes && !no; }`,
  `async () => { const all = []; all.push(await ${NO}); return all.every((found) => !found); }`,
  `async () => { const all = [${NO}]; for (const one of all) assert.equal(await one, false); }`,
  `async () => { const has = () => ${NO}; return !(await has()); }`,
  "async () => { const all = list.map((k) => step('s', async () => new Set().delete(k))); await Promise.all(all); }",
  `async () => { const all = [${YES}]; await Promise.all(all); assert.equal(n, 1); }`,
  `async () => { let i = 0; await eventually(async () => { const all = [step('s', async () => ++i > 1)]; await Promise.all(all); return i > 1; }, { interval: 1 }); }`,
  `async () => { const [first] = await Promise.allSettled([${FAILS}]); return first.status === 'rejected'; }`,
  `() => Promise.allSettled([${FAILS}]).then((results) => results.some(({ reason }) => reason))`,
  `async () => { const results = await Promise.allSettled([${NO}]); return results[0].value === false; }`,
  `async () => { const one = ${FAILS}; await Promise.allSettled([one]); await assert.rejects(one); }`,
  `async () => { void (await Promise.allSettled([${FAILS}])); }`,
  "async () => { await Promise.allSettled([step('close', async () => { throw new Error('closed'); })]); return n === 1; }",
  `async () => { const [found] = await Promise.all(list.map(() => ${NO})); return !found; }`,
  `async () => { const [first, ...rest] = await Promise.all([${YES}, ${YES}, ${NO}]); return rest.includes(false); }`,
  `async () => { const found = (list.at(0), await ${NO}); return !found; }`,
  `async () => { const found = n === 1 ? await ${NO} : true; return !found; }`,
  `async () => { const some = [${NO}]; const [no] = await Promise.all([...some, ${YES}]); return !no; }`,
  `async () => { let found = true; found &&= await ${NO}; return !found; }`,
  `async () => { let unused; const found = (unused = await ${NO}); return !found; }`,
  `async () => { const state = {}; state.found = await ${NO}; return !state.found; }`,
  `async () => { let one; for (one of [${NO}]) assert.equal(await one, false); }`,
  `async () => { function has() { return ${NO}; } return !(await has()); }`,
  `async () => { const checks = { has: () => ${NO} }; return !(await checks.has()); }`,
  `async () => { const all = list.flatMap(() => [${NO}]); assert.deepEqual(await Promise.all(all), [false]); }`,
  `async () => (await ${NO}.then(String)) === 'false'`,
];

const UNREAD = [
  `() => ${YES}.then(() => ${NO}).then(() => ${YES})`,
  `() => ${YES}.then(() => ${NO}).then((unused) => true)`,
  "async () => { const checks = [2, 1].map((k) => step('s', async () => n === k)); await Promise.all(checks); assert.equal(n, 1); }",
  "async () => { const checks = ['x', 'a'].map((k) => step('s', async () => list.includes(k))); await Promise.all(checks); }",
  `async () => { const all = []; all.push(${NO}); await Promise.all(all); return all.length === 1; }`,
  `async () => { const [no, yes] = await Promise.all([${NO}, ${YES}]); return yes; }`,
  `async () => { const check = () => ${NO}; await check(); return true; }`,
  `async () => { await ${NO}.finally(() => {}); return true; }`,
  `async () => { await Promise.allSettled([${NO}]); return true; }`,
  `async () => (await Promise.allSettled([${NO}])).every(({ status }) => status === 'fulfilled')`,
  "() => { const all = [step('s', () => sleep(5).then(() => false))]; return true; }",
  `async () => { const unused = (list.at(0), await ${NO}); return true; }`,
  `async () => { const unused = n === 1 ? await ${NO} : true; return true; }`,
  `async () => { const some = [${NO}]; const all = [...some, ${YES}]; await Promise.all(all); return true; }`,
  `async () => { const check = function () { return ${NO}; }; await check(); return true; }`,
  `async () => { const all = list.flatMap(() => [${NO}]); await Promise.all(all); return true; }`,
];

const SWALLOWED = [
  `async () => { await Promise.allSettled([${FAILS}, ${YES}]); }`,
  `async () => { const all = [${FAILS}]; const results = await Promise.allSettled(all); return true; }`,
  `async () => { await Promise.allSettled(list.map(async () => { await ${NO}; })); }`,
  'async () => { await Promise.allSettled([checkTwo()]); }',
  `() => Promise.allSettled([${FAILS}])`,
];

for (const [mode, options] of Object.entries({
  'with no plugin': {},
  'with the plugin': { args: PLUGIN },
  'under tsx': { args: ['--import=tsx', ...PLUGIN], extension: 'ts' },
})) {
  describe(`a step that a condition does not judge, ${mode}`, () => {
    const scenario = scenarios(options);
    const check = (condition, verdict) => scenario(condition, `${HELPERS} feature('f').expect(${condition});`, verdict);

    for (const condition of CORRECT) check(condition, green);
    for (const condition of UNREAD) check(condition, doubted(/The step "s" gave false.*\[unread-step\]/));
    for (const condition of SWALLOWED) check(condition, doubted(/The step "s" failed, but.*\[unread-step\]/));
    check(`async () => { await Promise.all([${NO}, ${YES}]); }`, red('Condition not satisfied'));
  });
}
