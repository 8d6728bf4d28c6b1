import { expect } from 'chai';
import { allGreen, doubted, green, red, scenarios } from '../support/run-mocha.js';

/** A feature whose variable `db` is what `make` gives. */
const using = (make, calls, declarations, more = '') =>
  `feature('f').given(() => ({ db: ${make} })).when(async ({ db }) => { ${calls} })
     .then(interactions(({ db }) => { ${declarations} }))${more};`;

describe('a nested double', () => {
  const scenario = scenarios();
  const REAL = '{ url: "x", shop: { orders: { find: () => 0, drop() {}, args() {}, reset() {} } } }';
  const KINDS = {
    'a mock of an interface': 'mock()',
    'a mock of a class': 'mock(class Db {})',
    'a mock with a double as data': "mock('db', { shop: mock('db.shop') })",
    'a mock with a part as data': "mock('db', { shop: { name: 'x' } })",
    'a mock with real data': `mock('db', ${REAL})`,
    'a spy': `spy(${REAL})`,
  };
  for (const [kind, make] of Object.entries(KINDS)) {
    const FIND = 'on(db).shop.orders.find(1).returns(7);';
    scenario(`of ${kind} answers`, using(make, 'assert.equal(db.shop.orders.find(1), 7)', FIND), green);
    scenario(
      `of ${kind} is counted, under its whole name`,
      using(make, 'db.shop.orders.find(2)', FIND),
      red(/^Too few calls:\n\n {2}db\.shop\.orders\.find\(1\)[^]*db\.shop\.orders\.find\(2\)/),
    );
    for (const ban of ['noOtherCalls(db)', 'noOtherCalls(db.shop)', 'noOtherCalls()']) {
      scenario(
        `of ${kind} is covered by ${ban}`,
        using(make, 'db.shop.orders.find(1); try { db.shop.orders.drop(); } catch {}', `${FIND} ${ban}`),
        red(/^Unexpected call:\n\n {2}db\.shop\.orders\.drop\(\)/),
      );
    }
    scenario(
      `of ${kind} is covered by onAnyCall`,
      using(make, 'db.shop.orders.find(1)', `${FIND} onAnyCall(db).never()`),
      red('Too many calls'),
    );
    scenario(
      `of ${kind} has declared methods with the names of sinon's`,
      using(
        make,
        'db.shop.orders.args(); db.shop.orders.reset()',
        'on(db).shop.orders.args(); on(db).shop.orders.reset()',
      ),
      green,
    );
  }

  scenario(
    'is the object that the subject took before it was declared',
    () => {
      for (const data of [undefined, { orders: { table: 'x' } }]) {
        feature('f')
          .given(() => ({ db: mock('db', data) }))
          .and(({ db }) => ({ orders: db.orders }))
          .when(({ orders }) => orders.find(1))
          .then(interactions(({ db }) => on(db).orders.find(1).returns(7)))
          .and(({ db, orders, result }) => [db.orders === orders, result === 7, orders.find.calledOnce]);
        if (data) feature('its data is as it was').expect(() => !('find' in data.orders));
      }
    },
    allGreen(3),
  );
  scenario(
    'can also be a function, and can be awaited and printed',
    using(
      'mock()',
      'db.table(1); db.table.drop(); assert.equal(await db.table, db.table); log(String(db.table))',
      'on(db).table(1); on(db).table.drop(); noOtherCalls()',
      '.and(({ db }) => sinon.assert.calledOnceWithExactly(db.table, 1))',
    ),
    (run) => expect(green(run).log).to.deep.equal(['[mock db.table]']),
  );
  scenario(
    'can be named as a member, as can a method',
    [
      using('mock()', 'db.orders.find(1); db.close(2)', 'on(db.orders).find(1); on(db.close)(2)'),
      using('spy({ close() {} })', 'db.close(2)', 'on(db.close)(2)'),
      using('mock()', 'db.close(2); db.eth.call(3)', 'on(db).close.apply(null, [2]); on(db).eth.call(3)'),
    ].join(''),
    allGreen(3),
  );
  for (const ban of [
    'on(db).send.call(db, 1)',
    'on(db).send.apply(db, [1])',
    'on(db).send.apply({}, [1])',
    'on(db).send.bind(db)(1)',
    'const calls = on(db); calls.send.call(calls, 1)',
  ]) {
    scenario(`is not what ${ban} declares`, using('mock()', 'db.send(1)', `${ban}.never()`), red('Too many calls'));
  }
  for (const how of ['call({}, 1)', 'bind({})(1)']) {
    scenario(
      `is not what on(db).send.${how} declares, where send is known to be a method`,
      ['mock(class { send() {} })', 'spy({ send() {} })']
        .map((double) => using(double, 'db.send(1)', `on(db).send.${how}.never()`))
        .join(''),
      red('Too many calls', 'Too many calls'),
    );
  }
  scenario(
    'may have a method named call, where a spy holds an object or a double',
    ['{ call() {} }', "mock('eth')"]
      .map((eth) => using(`spy({ eth: ${eth} })`, 'db.eth.call(3)', 'on(db).eth.call(3)'))
      .join(''),
    allGreen(2),
  );
  scenario(
    'with a method named call is refused if the subject calls it as a function',
    using('mock()', 'db.send(1)', 'on(db).send.call({}, 1).never()'),
    red('db.send was called, but on() took db.send.call for a nested method'),
  );
  scenario(
    'that is a method is covered by a ban on it',
    using('mock()', 'db.close()', 'noOtherCalls(db.close)') +
      using('mock()', 'db.close()', 'onAnyCall(db.close).never()'),
    red('Unexpected call', 'Too many calls'),
  );
  scenario(
    'is refused where there can be none',
    [
      using("mock('db', { size: 3 })", '', 'on(db).size.toFixed()'),
      using('spy({ get orders() { return { find() {} }; } })', '', 'on(db).orders.find().never()'),
      using('spy({})', '', 'on(db).orders.find().never()'),
      using('mock()', '', 'on(db).orders.find'),
    ].join(''),
    red(
      'db.size is 3, so it has no methods',
      'db.orders is a new object each time',
      'db.orders is undefined',
      'on(db).orders.find declares nothing',
    ),
  );
  scenario(
    'that nothing declares is named in the failure',
    using('mock()', 'db.orders.find(1)', 'on(db).close()') +
      using('mock(class Db {})', 'db.orders.find(1)', 'on(db).close()'),
    red(
      /is not a function\n\ndb\.orders\.find was read.*on\(db\)\.orders\.find\(anyArgs\)/,
      /\n\ndb\.orders was read.*on\(db\)\.orders\.method\(anyArgs\)/,
    ),
  );
  scenario(
    'that nothing declares is a doubt for a ban, if the subject swallows its error',
    using('mock()', 'try { db.orders.drop(); } catch {}', 'noOtherCalls(db)'),
    doubted('noOtherCalls() may have missed a call. db.orders.drop was read'),
  );
});

describe('an answer', () => {
  const scenario = scenarios();

  scenario(
    'may be the double itself',
    using(
      'mock()',
      'assert.equal(db.where(1).limit(2), db); assert.equal(db.q.where(1), db.q)',
      'on(db).q.where(1).returnsSelf(); onAnyCall(db).twice().returnsSelf()',
    ),
    green,
  );
  scenario(
    'may call the last function back, at once',
    using(
      'mock()',
      "db.read(assert.fail, (...args) => log(args), 'utf8'); log('after')",
      "on(db).read(anyArgs).callsBack(null, 'text')",
    ),
    (run) => expect(green(run).log).to.deep.equal([[null, 'text'], 'after']),
  );
  scenario(
    'that has nothing to call back is refused',
    using('mock()', 'try { db.read(1); } catch {}', 'on(db).read(_).callsBack(1)'),
    red('but db.read(1) has none'),
  );
  for (const answer of ['resolves(7)', 'returns(7)', 'callsBack(7)', 'answers((resolve) => resolve(7))']) {
    scenario(
      `of then, as ${answer}, is what await gives`,
      using('mock()', 'assert.equal(await db, 7)', `on(db).then(anyArgs).${answer}`),
      green,
    );
  }
  scenario(
    'of then may reject, go down a chain, or be missing',
    [
      using(
        'mock()',
        'await assert.rejects(async () => db, /down/)',
        "on(db).then(anyArgs).rejects(new Error('down'))",
      ),
      using('mock()', 'assert.equal(await db.then((n) => n + 1), 8)', 'on(db).then(_).resolves(7)'),
      using('mock()', 'assert.equal(await db, undefined)', 'on(db).then(anyArgs)'),
    ].join(''),
    allGreen(3),
  );
  scenario(
    'of then is counted, and cannot be the double',
    using('mock()', '', 'on(db).then(anyArgs)') + using('mock()', 'await db', 'on(db).then(anyArgs).returnsSelf()'),
    red('Too few calls', 'would never end'),
  );
  scenario(
    'of then ends with its iteration',
    `const shared = mock(); ${using('shared', 'await db', 'on(db).then(anyArgs)')}
     feature('later').expect(async () => (await shared) === shared);`,
    allGreen(2),
  );
  scenario(
    'is missed by a block that gives an unfinished on()',
    "feature('f').given(() => on(mock('m'))).expect(() => true); feature('g').given(() => on(mock('m')).run).expect(() => true);",
    red('on(m) declares nothing', 'on(m).run declares nothing'),
  );
  scenario(
    'can be declared with no types',
    using('mock()', 'assert.equal(db.run(1, 2), 3)', "onCall(db, 'run', 1, _).returns(3)") +
      using('mock()', 'db.run(2)', "onCall(db, 'run', 1)"),
    (run) => expect(run.states).to.deep.equal(['passed', 'failed']),
  );
  scenario(
    'can be declared with no types, by a path',
    using('mock()', 'db.orders.drop()', "onCall(db, 'orders.drop').never()"),
    red('Too many calls'),
  );
  scenario(
    'can be given in the condition that makes the mock',
    "feature('f').expect(() => { const db = mock(); on(db).size().returns(1); on(db).a.b().returns(2); return db.size() + db.a.b() === 3; });",
    green,
  );
  scenario(
    'is all that can be given there',
    `feature('f').expect(() => { const db = mock('db'); on(db).close(); });
     feature('f').expect(() => { const db = mock('db'); on(db).close().returns(1).once(); });
     feature('f').expect(() => mock()).as('db').and(({ db }) => on(db).close().returns(1));`,
    red('db.close() has no answer', 'A count given in expect comes too late', 'comes too late to see any call'),
  );
});

describe('a mock with no name', () => {
  const scenario = scenarios();

  scenario(
    'takes that of its variable',
    () => {
      class Mailer {
        send() {}
      }
      for (const make of [() => mock(), () => mock(Mailer), () => spy({ send() {} })]) {
        spec('s')
          .setup(() => ({ primary: make() }))
          .feature('f')
          .given(make)
          .as('backup')
          .and(({ backup }) => ({ alias: backup }))
          .when(({ backup }) => backup.send())
          .then(interactions(({ primary }) => on(primary).send()));
      }
    },
    red(...Array(3).fill(/primary\.send\(\)[^]*first:\n +backup\.send\(\)/)),
  );
  scenario(
    'is told from another with none',
    using('[mock(), mock()]', 'db[1].send()', 'on(db[0]).send()'),
    red('it is on another double with the same name'),
  );
});
