import { feature, step } from 'blockspec';
import { expect } from 'chai';
import { doubted, green, PLUGIN, red, runMocha, scenarios } from '../support/run-mocha.js';

describe('step()', () => {
  it('only calls its body outside an iteration', () => expect(step('a', () => 0)).to.equal(0));

  feature('gives what its body gives, at once if that does')
    .when(() => [step('a', () => 0), step('b', async () => 2)])
    .then(async ({ result }) => result[0] === 0 && (await result[1]) === 2);

  const scenario = scenarios();
  const LISTEN = `.listen({
    stepEntered: ({ label, parent, block }) => log('> ' + [block?.keyword, parent?.label, label].filter(Boolean).join('/')),
    stepExited: ({ label, status, duration }) => log('< ' + label + ' ' + status + (duration >= 0 ? '' : ' with no time')),
    blockExited: ({ keyword, status }) => log(keyword + ' ' + status),
  })`;
  const boom = "() => { throw new Error('boom'); }";
  const lateBoom = "async () => { await sleep(2); throw new Error('boom'); }";

  scenario(
    'keeps its own parent beside others',
    `const inner = (name, ms) => step(name, async () => { await sleep(ms); step(name + '1', () => {}); });
    feature('f')${LISTEN}.when(() => Promise.all([inner('a', 20), inner('b', 1)])).then(notThrown());`,
    (run) =>
      expect(run.expectGreen().log.join()).to.equal(
        '> when/a,> when/b,> when/b/b1,< b1 passed,< b passed,> when/a/a1,< a1 passed,< a passed,when passed,then passed',
      ),
  );
  scenario(
    'shows the path to the one that failed',
    `feature('f').given('g', () => { step('fine', () => {}); step('outer', () => { step('also fine', () => {}); step('inner', ${boom}); }); }).expect(() => true);`,
    red('Blocks:\n  ✗ given g\n    ✗ outer\n      ✗ inner\n  - expect'),
  );
  scenario(
    'works in a fixture',
    `spec('s').setup(() => step('seed', ${boom})).feature('f').expect(() => true);`,
    red('Steps:\n  ✗ seed\n\nBlocks:'),
  );
  scenario(
    'is left at a timeout, before its block, and is not waited for again',
    `feature('f').timeout(20)${LISTEN}.when(() => step('a', () => step('b', never))).then(() => true);`,
    (run) => {
      expect(run.message).to.include('✗ a\n      ✗ b').and.not.include('Also failed');
      expect(run.log.slice(2)).to.deep.equal(['< b failed', '< a failed', 'when failed']);
    },
  );
  scenario(
    'is skipped with its iteration',
    `feature('f')${LISTEN}.expect((_vars, { skip }) => step('a', () => skip()));`,
    (run) => expect([run.states, run.log[1]]).to.deep.equal([['pending'], '< a skipped']),
  );
  scenario(
    'does not wait for an async listener, but its block does',
    `feature('f').listen({ async stepEntered() { await sleep(5); step('own', () => log('heard')); } })
      .given(() => step('a', () => log('body'))).expect(() => log('next'));`,
    (run) => expect(run.expectGreen().log).to.deep.equal(['body', 'heard', 'next']),
  );
  scenario(
    'is waited for in a helper that goes on from another',
    `feature('f')${LISTEN}.when(() => { step('a', () => sleep(1)).then(() => {}).then(() => step('b', () => sleep(5))); }).then(notThrown());`,
    (run) => expect(run.expectGreen().log.slice(-3)).to.deep.equal(['< b passed', 'when passed', 'then passed']),
  );
  scenario(
    'fails with a listener',
    `feature('f').listen({ stepExited: ${lateBoom} }).expect(() => step('a', () => true));`,
    red('The stepExited listener threw Error: boom'),
  );
  scenario(
    'ignores a listener’s data under the name of its event',
    "feature('f').listen({ stepEntered: 0, stepExited: [], blockEntered() {} }).use({ name: 'e', stepExited: [] }).expect(() => step('a', () => true));",
    green,
  );

  for (const [chain, verdict] of Object.entries({
    [`.when(() => { step('a', ${lateBoom}); }).then(() => true)`]: red('boom'),
    [`.when(() => { step('a', async () => { step('b', ${lateBoom}); }); }).then(() => true)`]: red('boom'),
    [`.when(() => Promise.race([step('a', ${lateBoom}), 1])).then(() => true)`]: red('boom'),
    [`.when(() => step('o', () => Promise.race([step('a', ${lateBoom}), 1]))).then(() => true)`]:
      red('"a", which outlived the code'),
    ".when(() => {}).then(interactions(() => { on(mock()).go().never(); step('a', () => 1 === 2); }))":
      red('thrown away'),
    ".when(() => {}).and(() => step('a', () => 1 === 2)).then(() => true)": doubted('[check-in-action]'),
    [`.when(() => step('a', ${lateBoom})).then(thrown(Error, 'boom'))`]: green,
    [`.when(() => step('a', ${lateBoom}).catch(() => 1)).then(({ result }) => result === 1)`]: green,
    [`.when(() => { try { step('a', ${boom}); } catch { return 1; } }).then(({ result }) => result === 1)`]: green,
    ".when(() => { step('a', () => false); }).then(notThrown())": green,
    ".when(() => step('a', Promise.resolve())).then(thrown())": red(
      'step() needs a label and a plain or async function',
    ),
  }))
    scenario(chain, `feature('f')${chain};`, verdict);

  const HELPERS =
    "const [a, user, xs] = [1, {}, [1]]; const find = async () => null; const helper = () => step('s', () => false); const no = () => false;";
  const UNSATISFIED = red(/Condition not satisfied[^]*✗ s$/);
  const doubt = (name) => doubted(`[${name}]`);
  const CASES = [
    ["() => { step('s', () => a === 2); }", UNSATISFIED],
    ["() => { step('s', () => a === 1); }", green],
    ["() => { step('s', () => { expect(a).to.equal(1); }); }", green],
    ["async () => { await step('s', async () => a === 2); }", UNSATISFIED],
    ["() => { step('s', async () => a === 2); }", UNSATISFIED],
    ["() => { step('s', async () => a === 1); }", green],
    ["() => step('s', () => user.missing)", UNSATISFIED],
    ["() => step('s', () => [a === 1, a === 2])", UNSATISFIED],
    ["() => step('s', () => assert.rejects(Promise.reject(0)))", green],
    ["() => [step('t', () => a === 1), step('s', () => user.missing)]", UNSATISFIED],
    ["async () => { await Promise.all(xs.map((x) => step('s', async () => x === 2))); }", UNSATISFIED],
    ["() => xs.forEach((x) => step('s', () => x === 2))", UNSATISFIED],
    ["() => { step('t', () => { step('s', () => a === 2); }); }", UNSATISFIED],
    ["() => { step('s', no); }", UNSATISFIED],
    ["() => { for (const name of ['s']) step(name, no); }", UNSATISFIED],
    ["() => { step('s', () => { a === 2; }); }", red('thrown away')],
    ["() => { step('s', () => expect(a)); }", red('asserts nothing')],
    ["() => { const n = step('s', () => a - 1); return n === 0; }", green],
    ["() => { const n = step('t', () => step('s', () => a - 1)); return n === 0; }", green],
    ["() => { const n = step('t', () => a - 1); step('s', () => a - 1); return n === 0; }", UNSATISFIED],
    ["() => { const isTwo = step('s', () => a === 2); }", doubt('unused-answer')],
    ["() => { step('s', () => { xs.includes(2); }); }", doubt('dropped-answer')],
    ["() => { step('s', () => find() !== null); }", green, doubt('missing-await')],
    ["() => step('s', async () => a === 2) && a === 1", green, doubt('missing-await')],
    ['() => { helper(); return a === 1; }', green],
    ["() => { for (const i of [0, 1]) step('s' + (i + 1), () => i === 0); }", red('✗ s2')],
    ["() => { step('s', () => a === 2) && step('t', () => a === 1); }", UNSATISFIED],
    ["() => step('s', async () => a === 2).then(() => step('t', () => a === 1))", UNSATISFIED],
    [
      "async () => { const all = xs.map((x) => step('s', async () => x === 2)); await Promise.all(all); }",
      doubt('unused-answer'),
    ],
    ["() => { const isTwo = step('s', () => a === 2); expect(isTwo).to.equal(false); }", green],
    ["() => { try { step('s', () => expect(a).to.equal(2)); } catch {} }", doubt('swallowed-failure')],
    ["() => { step('', Object); return helper() === false; }", green],
    ['async () => { await eventually(() => a === 1); }', green],
    ["() => { let i = 0; eventually(() => step('s', async () => ++i > 2), { interval: 1 }); }", green],
    ["() => { step('t', () => { helper(); return true; }); }", green],
  ];
  for (const [mode, options] of Object.entries({
    'with no plugin': {},
    'with the plugin': { args: PLUGIN },
    'under tsx': { args: ['--import=tsx', ...PLUGIN], extension: 'ts' },
  })) {
    describe(`in a condition, ${mode}`, () => {
      const one = scenarios(options);
      for (const [condition, verdict, recorded = verdict] of CASES)
        one(condition, `${HELPERS} feature('f').expect(${condition});`, options.args ? recorded : verdict);
      if (options.args)
        one(
          'has a diagram',
          "feature('f').expect(() => { step('s', () => [4].pop() === 2); });",
          red(/pop\(\) === 2\n.*\n.*4 +false/),
        );
    });
  }

  it('is nested under its block on the console, in JSON and in JUnit', async () => {
    const run = await runMocha(
      () => {
        spec('s')
          .setup(() => step('seed', () => {}))
          .feature('f')
          .expect('e', (_vars, { attach }) =>
            step('a', () => [step('b', () => true), step('c', () => attach('note', 'text'))]),
          );
      },
      { reporter: 'blockspec/reporter', args: ['--reporter-option', 'json=run.json,junit=run.xml'] },
    );
    expect(run.stdout).to.match(/\n( +)✓ expect e\n\1 {2}✓ a\n\1 {4}✓ b\n\1 {4}✓ c\n/);
    expect(run.read('run.xml')).to.include('passed: expect e\n  passed: a\n    passed: b');
    const [{ blocks, steps, attachments }] = JSON.parse(run.read('run.json')).suites[0].suites[0].tests[0].iterations;
    expect([steps[0].label, blocks[0].steps[0].steps.map(({ label }) => label)]).to.deep.equal(['seed', ['b', 'c']]);
    expect(attachments[0]).to.deep.include({ block: 0, step: [0, 1] });
  });
});
