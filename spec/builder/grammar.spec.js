import { expect } from 'chai';
import { green, red, runMocha, scenarios } from '../support/run-mocha.js';

describe('the grammar', () => {
  const scenario = scenarios();
  const REACH = {
    start: '',
    given: '.given(f)',
    when: '.when(f)',
    then: '.when(f).then(f)',
    expect: '.expect(f)',
    cleanup: '.expect(f).cleanup(f)',
  };
  const FINISH = { given: '.expect(f)', when: '.then(f)' };
  const ALLOWED = {
    start: 'given when expect',
    given: 'and when expect',
    when: 'and then',
    then: 'and then when expect cleanup',
    expect: 'and when cleanup',
    cleanup: 'and',
  };

  for (const [position, chain] of Object.entries(REACH)) {
    for (const next of ['given', 'when', 'then', 'expect', 'cleanup', 'and']) {
      const isAllowed = ALLOWED[position].split(' ').includes(next);
      scenario(
        `${isAllowed ? 'allows' : 'refuses'} ${next} after ${position}`,
        `const f = () => true; feature('f')${chain}.${next}(f)${FINISH[next === 'and' ? position : next] ?? ''};`,
        isAllowed
          ? green
          : red(
              `.${next}() cannot come ${position === 'start' ? 'first' : `after ${position}`}. What may come there: `,
            ),
      );
    }
  }

  const MISUSES = [
    [
      '.given(f)',
      'A feature cannot end after given, as it would check nothing. What may come there: .and(), .when() or .expect().',
    ],
    ['.when(f)', 'A feature cannot end after when'],
    ['.when(f).where([{ a: 1 }]).then(f)', '.where() cannot come after when. What may come there: .and() or .then().'],
    ['.where([{ a: 1 }]).expect(f).where([{ a: 1 }])', '.where() comes once.'],
    [
      '.expect(f).where([{ a: 1 }]).and(f)',
      '.and() cannot come after .where(). Put where last, or before the first block.',
    ],
    ['.expect(1 === 2)', '.expect() takes a label, a function, or a label and then a function, but got false.'],
    ["['expect']('label', true)", "but got 'label' and true."],
    ["['expect']('label', undefined)", "but got 'label' and undefined."],
    [".expect(f, 'label')", '.expect() takes a label, a function, or a label and then a function'],
    ['.expect(function* () {})', 'a generator function, whose code would never run'],
    ['.expect(((clause) => () => clause)(notThrown()))', 'The condition gave a clause'],
    ['.when(((clause) => () => clause)(notThrown())).then(f)', 'A when gave a clause'],
    [".expect(f).where([{}], 'allowEmpty')", 'where() needs an object with allowEmpty'],
    ['.expect(thrown(Error))', 'thrown() wraps a when, so it cannot stand in expect.'],
    ['.when(f).and(interactions(f)).then(f)', 'interactions() wraps a when, so it cannot stand in when.'],
    ['.when(f).then(thrown()).and(notThrown())', 'A when takes one thrown() or notThrown().'],
    ['.when(f).then(() => thrown(Error))', 'thrown(...) was called inside a block, where it checks nothing.'],
    [".as('x').expect(f)", ".as('x') has no value to name."],
    [".given('text').as('x').expect(f)", ".as('x') has no value to name."],
    [".given(f).as('x').as('y').expect(f)", ".as('y') follows .as('x')."],
    ['.given(f).as().expect(f)', ".as() needs a variable's name, but got undefined."],
    [".timeout('long').expect(f)", ".timeout() needs a number of milliseconds, 0 or more, but got 'long'."],
    ['.listen({ blockEnter() {} }).expect(f)', '.listen() was given blockEnter(), which is no event. The events are: '],
    ['.listen({}).expect(f)', 'no method for any event'],
    ['.listen(f).expect(f)', '.listen() needs an object'],
    ['.listen({ blockEntered: true }).expect(f)', 'needs blockEntered to be a function, but it is true.'],
    ['.when(f).then(f, f)', '.then() was given two functions'],
  ];
  for (const [chain, message] of MISUSES)
    scenario(`explains ${chain}`, `const f = () => true; feature('f')${chain};`, red(message));
});

describe('a callback, as describe takes', () => {
  for (const call of ["feature('f', f)", "spec('s', f)", "spec('s').feature('f', f)", "spec('s').spec('t', f)"]) {
    scenarios()(
      `is refused by ${call}`,
      `const f = () => {}; ${call};`,
      red('takes only a name, so its function would never run'),
    );
  }
});

describe('the builder as a thenable', () => {
  it('fails the run when it is awaited at the top level', async () => {
    const run = await runMocha(async () => {
      await feature('f').expect(() => true);
    });
    expect(run.code).to.equal(1);
    expect(run.stderr).to.include('A feature was awaited or returned to a promise');
  });

  it('fails the feature when an async describe returns it', async () => {
    const run = await runMocha(() => {
      describe('outer', async () => feature('f').expect(() => true));
    });
    expect(run.code).not.to.equal(0);
    expect(run.messages.join() + run.stderr).to.include('A feature was awaited or returned to a promise');
  });

  it('fails a test that returns it, without hanging', async () => {
    const run = await runMocha(() => {
      const builder = feature('f').expect(() => true);
      it('returns it', () => builder);
    });
    expect(run.messages[0]).to.include('A feature was awaited or returned to a promise');
  });
});

describe('declaring too late', () => {
  const TOO_LATE = /was declared after Mocha had collected its tests/;

  it('throws in a plain test, also for the first feature of the run', async () => {
    const run = await runMocha(() => {
      describe('outer', () => it('declares', () => void feature('late').expect(() => true)));
    });
    run.expectRed(TOO_LATE);
  });

  it('fails an iteration even if the error is caught, and refuses more blocks', async () => {
    const run = await runMocha(() => {
      feature('declares').expect(() => assert.throws(() => feature('late')));
      const builder = feature('extends itself').expect(() => void builder.and(() => false));
    });
    run.expectRed(/^The feature "late" \(spec\.mjs:2\) was declared after/, /^A call of \.and\(\)/);
  });

  for (const [when, others] of [
    ['with no other test', ''],
    ['while a test runs', "feature('slow').expect(() => sleep(300, true));"],
    ['after the run', "feature('quick').expect(() => true);"],
  ]) {
    it(`fails the run after an await inside describe, ${when}`, async () => {
      const run = await runMocha(`
        import { feature } from 'blockspec';
        import { setTimeout as sleep } from 'node:timers/promises';
        ${others}
        describe('outer', async () => { await sleep(150); feature('late').expect(() => true); });`);
      expect(run.code).not.to.equal(0);
      expect(run.messages.join() + run.stderr).to.match(TOO_LATE);
    });
  }
});

describe('the entry points', () => {
  const scenario = scenarios({ needsOwnProcess: true });
  const THROWS = [
    ['feature()', 'feature() needs a name, but got undefined.'],
    ["label('text')", 'label() needs a function'],
    ['listen(null)', 'listen() needs an object'],
    ['currentIteration()', 'currentIteration() was called while no iteration is running.'],
    ["feature('f'); configure({})", 'configure() was called after the first feature'],
  ];
  for (const [call, message] of THROWS) {
    scenario(`${call} throws`, `try { ${call}; } catch (error) { log(error.message); }`, (run) =>
      expect(run.log[0]).to.include(message),
    );
  }

  it('refuses an option that does not exist', async () => {
    const run = await runMocha('import { configure } from "blockspec"; configure({ maxRow: 1 });', {
      needsOwnProcess: true,
    });
    expect(run.stderr).to.include('configure() has no option "maxRow". It has: maxRows');
  });

  it('says what to do where Mocha has no it()', async () => {
    const run = await runMocha('import { feature } from "blockspec"; feature("f");', { args: ['--ui', 'exports'] });
    expect(run.stderr).to.include("Features need Mocha's it() or test()");
  });
});
