import { doubted, green, red, scenarios } from '../support/run-mocha.js';

const IMPORTS = `import { EventEmitter, errorMonitor, getEventListeners } from 'node:events';
  import { Readable } from 'node:stream';
  import { spawn } from 'node:child_process';
  import EventEmitter3 from 'eventemitter3';`;

/** The target is `q`, and `a` is a mock. `given` runs before the `when`, and `rest` goes on with the chain. */
function feature(
  act,
  declared,
  { target = 'new EventEmitter()', given = '', options = '{}', rest = '', top = '' } = {},
) {
  const then = declared ? `interactions(({ q, a }) => { ${declared}; }, ${options})` : 'notThrown()';
  return `${IMPORTS} ${top};
    feature('f').given(() => ({ q: ${target}, a: mock() })).and(({ q, a }) => { ${given}; })
      .when(({ q, a }) => { ${act}; }).then(${then})${rest};`;
}

const TOO_FEW = /^Too few calls/;
const TOO_MANY = /^Too many calls/;
const X = "onEvent(q, 'x')";
const EMIT = "q.emit('x', 1)";

describe('onEvent()', () => {
  const scenario = scenarios({ needsOwnProcess: true });

  /** Declares that the event is counted exactly once, and that a ban on it goes red. */
  function sees(title, act, name, options) {
    scenario(`sees ${title}`, feature(act, `onEvent(q, '${name}')`, options), green);
    scenario(`can ban ${title}`, feature(act, `onEvent(q, '${name}').never()`, options), red(TOO_MANY));
  }

  describe('counts', () => {
    sees('an event with any arguments', EMIT, 'x');
    scenario('a second event as too many', feature(`${EMIT}; ${EMIT}`, X), red(/event q\.x\(1\) \(2 times\) +← one/));
    scenario('as often as it is told', feature(`${EMIT}; ${EMIT}`, `${X}.twice()`), green);
    scenario('once by default in given', feature('', '', { given: X }), red(TOO_FEW));
    scenario('an event that given declared', feature(EMIT, '', { given: X }), green);
    scenario('no event of another emitter', feature("new EventEmitter().emit('x')", X), red(TOO_FEW));
    scenario(
      'and lists the near misses',
      feature("q.emit('y', 2); q.emit('x', { id: 1 })", "onEvent(q, 'x', like({ id: 2 }))"),
      red(/similar first:\n +event q\.x\(\{ id: 1 \}\)\n +argument 1 at \.id is 1, not 2\n +event q\.y\(2\)/),
    );
    scenario(
      'and captures',
      feature(EMIT, "onEvent(q, 'x', id)", { top: 'const id = capture()', rest: '.and(() => id.value === 1)' }),
      green,
    );

    const thenCall = { given: "q.on('x', () => a.send())", rest: '.then(interactions(({ a }) => on(a).send()))' };
    scenario('an event before the calls of its listeners', feature(EMIT, X, thenCall), green);
    scenario('in order with calls', feature(`a.send(); ${EMIT}`, X, { rest: thenCall.rest }), red(/^Wrong order/));

    const later = `setTimeout(() => ${EMIT}, 10)`;
    scenario('a later event within the time', feature(later, X, { options: '{ within: 1500 }' }), green);
    scenario(
      'no late event, but doubts it',
      feature(later, `${X}.never()`, { rest: '.and(() => sleep(50))' }),
      doubted(/event q\.x\(1\) came after its when/),
    );
    scenario(
      'no other event or method for noOtherCalls()',
      feature(`${EMIT}; q.emit('x', 2); q.emit('y'); q.eventNames()`, "onEvent(q, 'x', 1); noOtherCalls()"),
      green,
    );
  });

  describe('on each kind of target', () => {
    sees('super.emit', 'q.go()', 'x', { target: "new (class extends EventEmitter { go() { super.emit('x'); } })()" });
    sees('an emit that was bound earlier', 'q.go()', 'x', { given: "q.go = q.emit.bind(q, 'x')" });
    sees('an event after removeAllListeners()', `q.removeAllListeners(); ${EMIT}`, 'x');
    sees('a spy', EMIT, 'x', { target: 'spy(new EventEmitter())' });
    sees('an emitter that is spied on later', `spy(q); ${EMIT}`, 'x');
    sees('a copy of the methods', EMIT, 'x', { target: 'Object.assign(() => {}, EventEmitter.prototype)' });
    sees('process', EMIT, 'x', { target: 'process' });
    sees('eventemitter3', EMIT, 'x', { target: 'new EventEmitter3()' });
    sees('a bound emit of eventemitter3', 'q.go()', 'x', {
      target: 'new EventEmitter3()',
      given: "q.once('x', () => {}); q.go = q.emit.bind(q, 'x')",
    });
    sees('an EventTarget', "q.go(new Event('x'))", 'x', {
      target: 'new EventTarget()',
      given: 'q.go = q.dispatchEvent.bind(q)',
    });
    const top = 'const controller = new AbortController()';
    sees('a signal', 'controller.abort()', 'abort', { top, target: 'controller.signal' });
    sees('a combined signal', 'controller.abort()', 'abort', { top, target: 'AbortSignal.any([controller.signal])' });
    sees('a signal with a listener', 'controller.abort()', 'abort', {
      top,
      target: 'controller.signal',
      given: "q.addEventListener('abort', () => {}, { once: true })",
    });
    scenario(
      'sees the target of an Event',
      feature("q.dispatchEvent(new Event('x'))", "onEvent(q, 'x', that((event) => event.target === q))", {
        target: 'new EventTarget()',
      }),
      green,
    );
    scenario(
      'sees a child process exit',
      feature('', "onEvent(q, 'exit', 0, null)", {
        target: "spawn(process.execPath, ['-v'])",
        options: '{ within: 1800 }',
      }),
      green,
    );
  });

  describe('changes nothing:', () => {
    scenario(
      'a rejected event is not thrown',
      feature(`${EMIT}; q.emit('y')`, `${X}.never(); onEvent(q, 'y')`, {
        rest: '.cleanup(({ q }) => assert(q.heard))',
        given: "q.on('y', () => { q.heard = true; })",
      }),
      red(/^Too many calls(?![^]*(?:Too few|q\.heard))/),
    );
    scenario(
      'an error with no listener throws',
      feature(
        "let seen = 0; q.on(errorMonitor, () => seen++); assert.throws(() => q.emit('error', new Error('boom')), /boom/); assert.equal(seen, 1)",
        "onEvent(q, 'error')",
      ),
      green,
    );
    for (const target of ['new EventEmitter()', 'spy(new EventEmitter())', 'new EventEmitter3()']) {
      scenario(
        `${target} has no listener`,
        feature(`assert.deepEqual([${EMIT}, q.listenerCount('x'), q.eventNames()], [false, 0, []])`, X, { target }),
        green,
      );
    }
    scenario(
      'a signal has no listener',
      feature("assert.deepEqual(getEventListeners(q, 'abort'), [])", "onEvent(q, 'abort').never()", {
        target: 'new AbortController().signal',
      }),
      green,
    );
    scenario(
      'a stream does not flow',
      feature('', "onEvent(q, 'data').never()", {
        target: "Readable.from(['a'])",
        options: '{ within: 20 }',
        rest: '.and(({ q }) => q.readableFlowing === null)',
      }),
      green,
    );
    scenario(
      'everything is put back',
      feature(`q.removeAllListeners(); q.on('y', () => {}); spy(q); ${EMIT}`, `${X}; onEvent(process, 'x').never()`, {
        top: `const shared = new EventEmitter(); const keys = Reflect.ownKeys(shared); const { emit } = shared;
          describe('afterwards', () => {`,
        target: 'shared',
        rest: `; after(() => {
          assert.deepEqual(Reflect.ownKeys(shared), keys);
          assert.equal(shared.emit, emit);
          assert.equal(Object.getOwnPropertyDescriptor(shared, '_events').get, undefined);
          assert.deepEqual(shared.eventNames(), ['y']);
        }); })`,
      }),
      green,
    );
  });

  describe('refuses', () => {
    const refuses = (title, target, pattern, declared = `${X}.never()`, top = '') =>
      scenario(title, feature('', declared, { target, top }), red(pattern));

    refuses('a MessagePort', 'new MessageChannel().port1', /could miss the 'x' events of q, because a MessagePort/);
    refuses(
      "jsdom's EventTarget",
      'new JSDOM().window.document',
      /not one of Node's/,
      X,
      "import { JSDOM } from 'jsdom'",
    );
    refuses('an unknown emitter', '{ emit() {} }', /neither Node's nor/);
    refuses(
      'an emit that calls the listeners itself',
      'new (class extends EventEmitter { emit(name) { for (const fn of this.listeners(name)) fn(); } })()',
      /neither Node's nor/,
    );
    refuses('a mock', 'mock(EventEmitter)', /emits nothing/);
    refuses('a sealed emitter', 'Object.seal(new EventEmitter())', /frozen or sealed/);
    refuses('what is no target', '{}', /needs an EventEmitter or an EventTarget/);
    refuses('a missing name', 'new EventEmitter()', /needs the name of an event/, 'onEvent(q)');
    refuses('an answer', 'new EventEmitter()', /takes no answer/, `${X}.returns(1)`);
    refuses('an event that needs a listener', 'new EventEmitter()', /only while/, "onEvent(q, 'newListener').never()");
    scenario(
      'a plain condition',
      feature('', '', { rest: `.and(({ q }) => ${X})` }),
      red(/onEvent\(\) in a plain then/),
    );
    scenario('cleanup', feature('', '', { rest: `.cleanup(({ q }) => ${X})` }), red(/always has a count/));
  });
});
