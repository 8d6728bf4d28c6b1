import { expect } from 'chai';
import { red, scenarios } from '../support/run-mocha.js';

describe('a failure shows its evidence', () => {
  const scenario = scenarios();
  const calling = (calls, declarations) =>
    `feature('f').given(() => ({ a: mock('a') })).when(({ a }) => { ${calls} }).then(interactions(({ a }) => { ${declarations} }));`;

  scenario(
    'the calls of a spy that a condition asks about',
    `const send = sinon.spy(); send('bob');
     feature('f').expect(() => send.calledWith('ann'));
     feature('f').expect(() => send.callCount === 2);`,
    red("('bob')", "('bob')"),
  );
  scenario(
    'a call that got no answer, when a block throws',
    `feature('f').given(() => ({ door: mock('door') })).and(({ door }) => on(door).code(1234).returns(door))
       .when(({ door }) => door.code(1235).open()).then(() => true);`,
    red(/got no answer[^]*door\.code\(1235\)[^]*1234/),
  );
  scenario(
    'the assertion in a that()',
    calling('a(1);', 'on(a)(that((n) => { expect(n).to.be.above(5); }));'),
    red('expected 1 to be above 5'),
  );
  scenario('the diagram of a that()', calling('a(1);', 'on(a)(that((n) => n + 4710 === 0));'), red('4711'));
  scenarios({ extension: 'ts', args: ['--import=tsx'] })(
    'a that() as it was typed, under tsx',
    calling('a(1);', 'on(a)(that((n) => expect(n).to.equal(2)));'),
    (run) => expect(run.message).to.include('that((n) => expect(n).to.equal(2))').and.not.to.include('import_'),
  );
  scenario('a sinon matcher’s description', calling('a(1);', 'on(a)(sinon.match.string);'), red('a(typeOf("string"))'));
  scenario(
    'every argument that differs',
    calling('a(1, 2, 3);', 'on(a)(7, 2, 9);'),
    red(/argument 1\b[^]*argument 3\b/),
  );
  scenario(
    'the part of a long string that differs',
    calling("a('x'.repeat(900) + 'HERE' + 'y'.repeat(900));", "on(a)('x'.repeat(900) + 'THAT' + 'y'.repeat(900));"),
    red(/HERE/),
  );
  scenario(
    'the call too many, and what else was unmet',
    calling('a.b(); a.b();', 'on(a).b(); on(a).c();'),
    red(/one too many[^]*Also unmet[^]*a\.c\(\)/),
  );
  scenario(
    'noOtherCalls(), for a wide ban',
    calling('a.b(1);', 'on(a).b(1); on(a).b(_).never();'),
    red('noOtherCalls('),
  );
  scenario(
    'a wrong order, once',
    `${calling('a.c(); a.b();', 'on(a).b();').slice(0, -1)}.then(interactions(({ a }) => on(a).c()));`,
    (run) => expect(run.message.match(/Wrong order/gi)).to.have.length(1),
  );
  scenario(
    'what a Set or Map lacks, and has too',
    calling('a(new Set([1, 3]));', 'on(a)(new Set([1, 2]));') +
      calling("a(new Map([['x', 1]]));", "on(a)(new Map([['y', 1]]));"),
    red(/missing[^]*extra/, /missing[^]*extra/),
  );
  scenario(
    'the state of a value that hides it',
    `class Money { #cents = 250; } class Tag { #name = 'new'; toString() { return '#' + this.#name; } }
     ${calling('a(new Money(), new Tag());', 'on(a)(1, 2);')}`,
    red(/Money.*250.*#new/),
  );
  scenario(
    'each difference of two strings',
    "const text = 'the red fox saw a hen'; feature('f').expect(() => text === 'the big fox saw a pig');",
    red(/differ at index 4[^]*and at index 18: 'hen', not 'pig'/),
  );
});
