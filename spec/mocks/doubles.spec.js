import { expect } from 'chai';
import { allGreen, green, red, runMocha, scenarios } from '../support/run-mocha.js';

describe('a double', () => {
  const scenario = scenarios();
  const KINDS = {
    'of an interface': "mock('d')",
    'of a class': "mock(class Thing { run() {} }, 'd')",
    'that spies on an object': "spy(new (class Thing { id = Math.random(); run() {} toJSON() { return 1; } })(), 'd')",
    'that spies on a function': "spy(() => {}, 'd')",
  };
  for (const [kind, make] of Object.entries(KINDS)) {
    scenario(
      `${kind} can be awaited, printed, stringified and compared without a call`,
      `import { inspect, isDeepStrictEqual } from 'node:util';
       feature('f').given(() => ({ d: ${make}, twin: ${make} }))
         .when('#d', async ({ d, twin }) => {
           assert.equal(await d, d);
           [inspect(d), inspect({ d }, { showHidden: true }), String(d), JSON.stringify({ d }), { ...d }];
           expect({ d }).to.deep.equal({ d }).and.not.deep.equal({ d: twin });
           assert(!isDeepStrictEqual([d], [twin]));
           assert.throws(() => expect(d).to.equal(1), /expected/);
         })
         .then(interactions(() => noOtherCalls()));`,
      green,
    );
  }

  scenario(
    'of a class is an instance, and runs no real code',
    () => {
      class Base {
        inherited() {
          throw new Error('real');
        }
      }
      class Account extends Base {
        #secret = assert.fail('constructor');
        get balance() {
          return this.#secret;
        }
      }
      feature('f')
        .given(() => ({ account: mock(Account), rich: mock(Account, 'rich', { balance: 5 }) }))
        .expect(
          ({ account }) =>
            account instanceof Account && account.balance === undefined && account.inherited() === undefined,
        )
        .and(({ rich }) => rich.balance === 5)
        .and(({ account }) => 'inherited' in account && !('other' in account) && account.other === undefined);
    },
    green,
  );

  scenario(
    'of an interface has the data that it was given, and keeps what is assigned',
    () => {
      feature('f')
        .given(() => ({ user: mock('user', { isAdmin: false, name: 'Ada' }) }))
        .when(({ user }) => void (user.age = 3))
        .then(({ user }) => user.isAdmin === false && user.name === 'Ada' && user.age === 3 && 'age' in user);
    },
    green,
  );

  scenario(
    'that is known to be an object has methods of any name',
    "feature('f').given(() => ({ d: mock('d', { id: 1 }) })).when(({ d }) => [d.threw(), d.call(null)]).then(interactions(({ d }) => onAnyCall(d).twice()));",
    green,
  );

  scenario(
    'of a function is called directly, or through call, apply and bind',
    () => {
      feature('f')
        .given(() => ({ fn: mock('fn') }))
        .when(({ fn }) => [fn(1), fn.call(null, 1), fn.apply(null, [1]), fn.bind(null)(1)].join())
        .then(interactions(({ fn }) => on(fn)(1).times(4).returns('x')))
        .and(({ result, fn }) => result === 'x,x,x,x' && fn.callCount === 4);
    },
    green,
  );

  scenario(
    'of a function is called through call, apply and bind before anything shows that it is a function',
    `for (const call of [(fn) => fn.call(null, 1), (fn) => fn.apply(null, [1]), (fn) => fn.bind(null)(1)])
       feature('f').given(() => ({ fn: mock() })).when(({ fn }) => call(fn)).then(({ fn }) => fn.calledOnceWithExactly(1));`,
    allGreen(3),
  );

  scenario(
    'has the members of every object, and its name if it is a function',
    `feature('f').given(() => ({ fn: mock('send'), user: mock('user', { id: 1 }) }))
       .when(({ fn, user }) => [fn(), fn.name, user.hasOwnProperty('id'), user.valueOf() === user])
       .then(interactions(({ fn }) => [on(fn)(), noOtherCalls()]))
       .and(({ result }) => matches(result, [undefined, 'send', true, true]));`,
    green,
  );

  scenario(
    'may be constructed or thrown, and may have methods named like a function’s or a spy’s',
    () => {
      const [Made, error] = [mock('Made'), mock('error')];
      feature('new')
        .when(() => new Made(1).run())
        .then(interactions(() => on(Made)(1)));
      feature('thrown')
        .given(() => void on(Made).fail().throws(error))
        .when(() => Made.fail())
        .then(thrown())
        .and((vars) => vars.error === error);
      for (const name of ['bind', 'args', 'displayName'])
        feature(name)
          .when(() => mock('m')[name](80))
          .then(interactions(() => noOtherCalls()));
    },
    (run) =>
      expect([run.states.slice(0, 2), run.messages.map((message) => message.split('\n')[2])]).to.deep.equal([
        ['passed', 'passed'],
        ['  m.bind(80)', '  m.args(80)', '  m.displayName(80)'],
      ]),
  );

  scenario(
    'has properties that can be stubbed and counted',
    () => {
      const chain = (make, level) =>
        feature('f')
          .given(() => ({ lamp: make() }))
          .when(({ lamp }) => (lamp.level = lamp.level + 1))
          .then(interactions(({ lamp }) => (onGet(lamp, 'level').returns(4), onSet(lamp, 'level', level))));
      for (const level of [5, 6])
        for (const make of [() => mock('lamp'), () => spy({ level: 0 }, 'lamp')]) chain(make, level);
    },
    (run) => {
      expect(run.states).to.deep.equal(['passed', 'passed', 'failed', 'failed']);
      for (const message of run.messages) expect(message).to.include('lamp.level = 5\n      the value is 5, not 6');
    },
  );
});

describe('a spy', () => {
  const scenario = scenarios();

  scenario(
    'runs the real code, sees its calls on itself, and leaves the object as it was',
    () => {
      class Cart {
        #items = [];
        own = () => 'own';
        add(item) {
          return this.#items.push(this.check(item));
        }
        check(item) {
          return item;
        }
        get items() {
          return this.#items.join();
        }
      }
      const cart = new Cart();
      const before = Object.getOwnPropertyDescriptors(cart);
      feature('spying')
        .given(() => spy(cart))
        .when(() => ['a', 'b', 'c'].forEach((item) => cart.add(item)))
        .then(
          interactions(
            () => (on(cart).check(_).times(3).callsThrough().returns('x').callsThrough(), onGet(cart, 'items').never()),
          ),
        )
        .and(() => cart.items === 'a,x,c' && cart.own() === 'own' && cart.own.calledOnce);
      feature('failing')
        .given(() => spy(cart))
        .expect(() => false);
      feature('afterwards').expect(() => expect(Object.getOwnPropertyDescriptors(cart)).to.deep.equal(before));
    },
    (run) => expect(run.states).to.deep.equal(['passed', 'failed', 'passed']),
  );

  scenario(
    'on a function keeps its this, its length and its use with new',
    () => {
      feature('f')
        .given(() => ({
          add: spy(function (n) {
            return this.base + n;
          }),
          Made: spy(Map),
        }))
        .when(({ add, Made }) => [add.call({ base: 1 }, 2), add.length, new Made([[1, 2]]).size].join())
        .then(interactions(({ add }) => on(add)(2)))
        .and(({ result }) => result === '3,1,1');
    },
    green,
  );

  scenario(
    'leaves alone the doubles, classes and callable clients that its object holds',
    () => {
      const repository = mock('repository');
      const service = {
        repository,
        Model: class {
          static find = () => 1;
        },
        http: Object.assign(() => {}, { get: () => 2 }),
      };
      feature('f')
        .given(() => void spy(service))
        .when(() => service.repository.save(service.Model.find(), service.http.get()))
        .then(interactions(() => on(repository).save(1, 2)));
    },
    green,
  );

  scenario(
    'does not count what toJSON and toString call, unless they are declared',
    () => {
      const person = { name: () => 'Ada', toJSON: () => person.name(), toString: () => person.name() };
      feature('f')
        .given(() => void spy(person))
        .when(() => JSON.stringify(person) + String(person))
        .then(interactions(() => noOtherCalls()))
        .when(() => JSON.stringify(person))
        .then(interactions(() => (on(person).toJSON(_), on(person).name())));
    },
    green,
  );

  scenario(
    'is taken away whether the sandbox replaced its method before or after',
    () => {
      const run = () => 1;
      const real = { run };
      const steps = [() => void spy(real), (_vars, { sandbox }) => void sandbox.replace(real, 'run', () => 2)];
      for (const [first, second] of [steps, steps.toReversed()]) {
        feature('f')
          .given(first)
          .and(second)
          .expect(() => real.run() === 2);
        feature('afterwards').expect(() => real.run === run);
      }
    },
    allGreen(4),
  );

  scenario(
    'from a hook starts afresh for each test',
    () => {
      describe('outer', () => {
        const real = { run: () => 1 };
        beforeEach(() => void spy(real));
        feature('f')
          .expect(() => real.run() === 1 && real.run.calledOnce)
          .where([{ a: 1 }, { a: 2 }]);
      });
    },
    allGreen(2),
  );
});

describe('sinon', () => {
  const IMPORTS = {
    imported: "import sinon from 'sinon';",
    required: "import { createRequire } from 'node:module'; const sinon = createRequire(import.meta.url)('sinon');",
    'required after the first double':
      "import { createRequire } from 'node:module'; mock().run(); const sinon = createRequire(import.meta.url)('sinon');",
  };
  const TRUE = [
    "sinon.assert.calledOnceWithExactly(d.run, 'x', { n: 1 })",
    'sinon.assert.calledWith(d.run, sinon.match.string, { n: sinon.match.number })',
    'sinon.assert.neverCalledWith(d.run, sinon.match.number)',
    'sinon.assert.callOrder(d.run, d.stop, fn)',
    'sinon.assert.calledOnce(fn)',
    'expect(d.run).to.have.been.calledWith(sinon.match.string)',
    'expect(fn).to.have.been.calledOnce',
  ];
  const FALSE = [
    'sinon.assert.neverCalledWith(d.run, sinon.match.string)',
    'sinon.assert.calledWith(d.run, sinon.match.number)',
    'sinon.assert.callOrder(d.stop, d.run)',
    'sinon.assert.notCalled(fn)',
    'expect(d.run).not.to.have.been.calledWith(sinon.match.string)',
    'expect(d.other).to.have.been.called',
  ];
  for (const [how, load] of Object.entries(IMPORTS)) {
    it(`asserts on doubles, also with sinon-chai, when it is ${how}`, async () => {
      const features = [...TRUE, ...FALSE].map(
        (check) => `feature('f').given(() => ({ d: mock('d'), fn: mock('fn') }))
          .when(({ d, fn }) => { d.run('x', { n: 1 }); d.stop(); fn(); }).then(({ d, fn }) => { ${check}; });`,
      );
      const run = await runMocha(
        `
        import { feature, mock } from 'blockspec'; import { expect, use } from 'chai'; import sinonChai from 'sinon-chai';
        ${load} use(sinonChai); ${features.join('\n')}`,
        { needsOwnProcess: true },
      );
      expect(run.states, run.messages.join('\n')).to.deep.equal([
        ...TRUE.map(() => 'passed'),
        ...FALSE.map(() => 'failed'),
      ]);
      for (const { name } of run.errors) expect(name).to.equal('AssertionError');
    });
  }

  const scenario = scenarios();
  const expecting = (where, calls) => {
    const declare = "(_vars, { sandbox }) => void sandbox.mock(real).expects('run').once().returns(2)";
    const [given, then] = where === 'given' ? [declare, 'notThrown()'] : ['() => {}', `interactions(${declare})`];
    return `const real = { run: () => 1 };
      feature('f').given(${given}).when('w', () => { ${calls} }).then(${then}).cleanup((_vars, { defer }) => defer(() => {}));
      after(() => log(real.run()));`;
  };
  for (const where of ['given', 'interactions']) {
    scenario(
      `verifies an expectation from ${where}, and restores the method`,
      expecting(where, 'assert.equal(real.run(), 2)'),
      (run) => expect(run.expectGreen().log).to.deep.equal([1]),
    );
    scenario(
      `fails an unmet expectation from ${where}`,
      expecting(where, ''),
      red(new RegExp(`^Too few calls[^]*${where === 'given' ? '✓' : '✗'} when w`)),
    );
    scenario(
      `remembers an exceeded expectation from ${where}`,
      expecting(where, 'real.run(); try { real.run() } catch {}'),
      red(/^Unexpected call: run/),
    );
  }
  scenario(
    'lets given and interactions expect one method, through cleanup',
    () => {
      const real = { run: () => 'real' };
      feature('f')
        .given((_vars, { sandbox }) => void sandbox.mock(real).expects('run').withArgs(1).atLeast(1).returns('given'))
        .when(() => [real.run(1), real.run(2)])
        .then(interactions((_vars, { sandbox }) => void sandbox.mock(real).expects('run').withArgs(2)))
        .cleanup(() => assert.equal(real.run(1), 'given'));
    },
    green,
  );
  scenario(
    'remembers a wrong call of an anonymous expectation',
    "feature('f').given((_vars, { sandbox }) => ({ fn: sandbox.mock().withArgs(1) })).expect(({ fn }) => { try { fn(2); } catch {} fn(1); });",
    red('wrong arguments'),
  );
  scenario(
    'refuses an expectation in a plain then',
    "feature('f').expect((_vars, { sandbox }) => sandbox.mock());",
    red('comes too late to see any call'),
  );
});
