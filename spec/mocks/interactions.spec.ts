// The interactions that hold. Those that must fail are in broken-interactions.spec.ts.

import {
  _,
  anyArgs,
  capture,
  feature,
  inAnyOrder,
  interactions,
  like,
  matches,
  mock,
  noOtherCalls,
  on,
  onAnyCall,
  spy,
  that,
  thrown,
} from 'blockspec';

interface Order {
  id: number;
  items: string[];
}

interface Store {
  find(id: number): string | undefined;
  load(id: number): Promise<string>;
  save(order: Order): void;
  commit(): void;
}

interface Mailer {
  send(address: string, subject?: string): void;
}

function storeAndMailer() {
  return { store: mock<Store>('store'), mailer: mock<Mailer>('mailer') };
}

describe('an interaction', () => {
  feature('asks for one call by default')
    .given('two mocks', storeAndMailer)
    .when('a mail is sent', ({ mailer }) => mailer.send('ann'))
    .then(
      'the mailer got it',
      interactions(({ mailer }) => on(mailer).send('ann')),
    );

  feature('may ask for #count calls')
    .where([{ count: 1 }, { count: 3 }])
    .given('two mocks', storeAndMailer)
    .when('the store commits #count times', ({ store, count }) => {
      for (let done = 0; done < count; done++) store.commit();
    })
    .then(
      'each commit is counted',
      interactions(({ store, count }) => on(store).commit().times(count)),
    );

  feature('allows other calls')
    .given('two mocks', storeAndMailer)
    .when('three different calls are made', ({ store, mailer }) => {
      store.commit();
      store.find(1);
      mailer.send('ann');
    })
    .then(
      'only the commit is checked',
      interactions(({ store }) => on(store).commit()),
    );

  feature('leaves a call to the next match once it is full')
    .given('two mocks', storeAndMailer)
    .when('the same order is looked up twice', ({ store }) => {
      store.find(1);
      store.find(1);
    })
    .then(
      'each of two interactions takes one call',
      interactions(({ store }) => {
        on(store).find(_);
        on(store).find(1);
      }),
    );

  feature('may cover every method of one double')
    .given('two mocks', storeAndMailer)
    .when('the store gets two calls, and the mailer one', ({ store, mailer }) => {
      store.commit();
      store.find(1);
      mailer.send('ann');
    })
    .then(
      'two calls are counted',
      interactions(({ store }) => onAnyCall(store).twice()),
    );

  feature('lasts for all the parts of its own when, and no longer')
    .given('two mocks', storeAndMailer)
    .and('a call before the when', ({ store }) => store.find(1))
    .when('the first part does nothing', () => {})
    .and('the second part makes the call', ({ store }) => store.find(1))
    .then(
      'one call is counted',
      interactions(({ store }) => on(store).find(1).returns('tea')),
    )
    .and('it got the answer', ({ result }) => result === 'tea')
    .and('a call from a condition gets none', ({ store }) => store.find(1) === undefined)
    .when('a later when makes the call', ({ store }) => [store.find(1)])
    .then('that gets none either', ({ result }) => matches(result, [undefined]));

  feature('is counted apart from a count in given')
    .given('two mocks', storeAndMailer)
    .and('the iteration must commit once', ({ store }) => on(store).commit().once())
    .when('the store commits', ({ store }) => store.commit())
    .then(
      'the same call counts for the when',
      interactions(({ store }) => on(store).commit()),
    );

  feature('may wait for a call that comes later')
    .given('two mocks', storeAndMailer)
    .when('a mail is queued', ({ mailer }) => {
      setTimeout(() => mailer.send('ann'), 10);
    })
    .then(
      'it is sent soon',
      interactions(({ mailer }) => on(mailer).send('ann'), { within: 1000 }),
    );

  feature('may watch a real object, whose code still runs')
    .given('a spy on a real set', () => ({ names: spy(new Set<string>()) }))
    .when('a name is added', ({ names }) => names.add('ann'))
    .then(
      'the call is seen',
      interactions(({ names }) => on(names).add('ann')),
    )
    .and('the set has the name', ({ names }) => names.has('ann'));
});

describe('an argument', () => {
  feature('may be matched loosely')
    .given('two mocks', storeAndMailer)
    .when('an order is looked up, saved and mailed', ({ store, mailer }) => {
      store.find(7);
      store.save({ id: 7, items: ['tea', 'jam'] });
      mailer.send('ann', 'Your order');
    })
    .then(
      'each call fits its matcher',
      interactions(({ store, mailer }) => {
        on(store).find(that((id) => id > 0));
        on(store).save(like({ items: inAnyOrder(['jam', 'tea']) }));
        on(mailer).send(anyArgs);
      }),
    );

  feature('is matched as it was at the call')
    .given('two mocks', storeAndMailer)
    .when('an order is saved, and changed afterwards', ({ store }) => {
      const order = { id: 7, items: ['tea'] };
      store.save(order);
      order.items.push('jam');
    })
    .then(
      'it was saved with one item',
      interactions(({ store }) => on(store).save({ id: 7, items: ['tea'] })),
    );

  feature('may be captured for a later condition')
    .given('two mocks', storeAndMailer)
    .and('a capture', () => ({ saved: capture<Order>() }))
    .when('an order is saved', ({ store }) => store.save({ id: 7, items: [] }))
    .then(
      'the capture takes it',
      interactions(({ store, saved }) => on(store).save(saved)),
    )
    .and('it can be read', ({ saved }) => saved.value.id === 7);
});

describe('an answer', () => {
  feature('from a stub need not be asked for')
    .given('two mocks', storeAndMailer)
    .and('a stub that nothing calls', ({ store }) => on(store).find(1).returns('tea'))
    .when('a mail is sent', ({ mailer }) => mailer.send('ann'))
    .then(
      'only the mail is checked',
      interactions(({ mailer }) => on(mailer).send('ann')),
    );

  feature('may change from call to call, and the last one repeats')
    .given('two mocks', storeAndMailer)
    .and('a stub with two answers', ({ store }) => on(store).find(_).returns('tea', 'jam'))
    .when('it is called three times', ({ store }) => [store.find(1), store.find(2), store.find(3)])
    .then('the second answer repeats', ({ result }) => matches(result, ['tea', 'jam', 'jam']));

  feature('may be a rejection')
    .given('two mocks', storeAndMailer)
    .when('an order is loaded', ({ store }) => store.load(1))
    .then(
      'the store refuses',
      interactions(({ store }) => on(store).load(1).rejects(new RangeError('no such order'))),
    )
    .and('the rejection reaches the caller', thrown(RangeError, 'no such order'));

  describe('from a hook', () => {
    const sharedStore = mock<Store>('sharedStore');
    before(() => {
      on(sharedStore).find(1).returns('from the hook');
    });

    feature('can be overridden by a given')
      .given('a stub for the same call', () => on(sharedStore).find(1).returns('from the given'))
      .expect('the given answers', () => sharedStore.find(1) === 'from the given');

    feature('is back in the next iteration').expect('the hook answers', () => sharedStore.find(1) === 'from the hook');
  });
});

describe('the order of calls', () => {
  feature('is free within one then')
    .given('two mocks', storeAndMailer)
    .when('the mail comes before the commit', ({ store, mailer }) => {
      mailer.send('ann');
      store.commit();
    })
    .then(
      'they may be declared the other way round',
      interactions(({ store, mailer }) => {
        on(store).commit();
        on(mailer).send('ann');
      }),
    );

  feature('is free between a then and its and')
    .given('two mocks', storeAndMailer)
    .when('the mail comes before the commit', ({ store, mailer }) => {
      mailer.send('ann');
      store.commit();
    })
    .then(
      'the store commits',
      interactions(({ store }) => on(store).commit()),
    )
    .and(
      'the mail is sent',
      interactions(({ mailer }) => on(mailer).send('ann')),
    );

  feature('is fixed by a further then')
    .given('two mocks', storeAndMailer)
    .when('the commit comes before the mail', ({ store, mailer }) => {
      store.commit();
      mailer.send('ann');
    })
    .then(
      'first the store commits',
      interactions(({ store }) => on(store).commit()),
    )
    .then(
      'later the mail is sent',
      interactions(({ mailer }) => on(mailer).send('ann')),
    );

  feature('may have the same call in two places')
    .given('two mocks', storeAndMailer)
    .when('a mail is sent between two commits', ({ store, mailer }) => {
      store.commit();
      mailer.send('ann');
      store.commit();
    })
    .then(
      'first the store commits',
      interactions(({ store }) => on(store).commit()),
    )
    .then(
      'next the mail is sent',
      interactions(({ mailer }) => on(mailer).send('ann')),
    )
    .then(
      'last the store commits again',
      interactions(({ store }) => on(store).commit()),
    );
});

describe('noOtherCalls()', () => {
  feature('allows the calls that an interaction or a stub declares')
    .given('two mocks', storeAndMailer)
    .and('a stub', ({ store }) => on(store).find(1))
    .when('the stub is used, and a mail is sent', ({ store, mailer }) => {
      mailer.send('ann');
      store.find(1);
    })
    .then(
      'nothing else was called',
      interactions(({ mailer }) => {
        noOtherCalls();
        on(mailer).send('ann');
      }),
    );

  feature('covers only the doubles that it names')
    .given('two mocks', storeAndMailer)
    .when('a mail is sent', ({ mailer }) => mailer.send('ann'))
    .then(
      'the store is left alone',
      interactions(({ store }) => noOtherCalls(store)),
    );
});
