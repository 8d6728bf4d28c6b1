import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { runMocha } from '../support/run-mocha.js';
import { snapshotProject, UPDATE } from '../support/snapshot-project.js';

const PLAYER = readFileSync(new URL('fixtures/play-spy-scenes.mjs', import.meta.url), 'utf8');

/** The ways to look at a spy. The player defines each of them. */
const LOOKS = [
  'wholeApi',
  'calls',
  'order',
  'callOrder',
  'assertion',
  'sinonChai',
  'printf',
  'inspect',
  'string',
  'keys',
  'has',
  'reset',
  'construct',
  'rename',
  'preventExtensions',
  'snapshotOfMock',
  'snapshotOfMethod',
];

/** A step is a look, a call of the user's own spy, or a call of the mock. Further steps happen during a call of the mock. */
function step(depth) {
  const call = fc.record({
    args: fc.array(fc.constantFrom(1, 'a', null, { a: [1] }, 'callback'), { maxLength: 3 }),
    hasReceiver: fc.boolean(),
    ending: fc.constantFrom(undefined, 1, 'sent', 'throws'),
    during: depth === 0 ? fc.constant([]) : fc.array(step(depth - 1), { maxLength: 2 }),
  });
  return fc.oneof(
    { weight: 4, arbitrary: call },
    { weight: 2, arbitrary: fc.constantFrom(...LOOKS) },
    { weight: 1, arbitrary: fc.constant('ownSpy') },
  );
}

function failuresOf(run) {
  const messages = run.tests.flatMap(({ error }) => error?.message ?? []);
  return messages.slice(0, 3).join('\n') + run.stderr;
}

/** Runs a spec that logs one value, and returns that value. */
async function loggedBy(spec) {
  const run = await runMocha(spec, { needsOwnProcess: true });
  expect(run.code, failuresOf(run)).to.equal(0);
  return run.log[0];
}

describe("the sinon spy of a mock's method", () => {
  it('is the same whenever it is first asked for, on random scenes', async () => {
    const scenes = fc.sample(fc.array(step(2), { maxLength: 6 }), { seed: 20_270_102, numRuns: 400 });
    const runAgain = snapshotProject(PLAYER, { 'scenes.json': JSON.stringify(scenes) }, { needsOwnProcess: true });

    const eagerRun = await runAgain([UPDATE], { EAGER: '1' });
    expect(eagerRun.code, failuresOf(eagerRun)).to.equal(0);
    const eager = JSON.parse(eagerRun.read('seen.json'));
    const lazyRun = await runAgain();
    const lazy = JSON.parse(lazyRun.read('seen.json'));

    for (const [id, scene] of scenes.entries()) expect(lazy[id], JSON.stringify(scene)).to.deep.equal(eager[id]);
    expect(lazyRun.code, failuresOf(lazyRun)).to.equal(0);
    expect(eagerRun.snap).to.include('"send": [');
    for (const look of LOOKS) {
      const hasWorked = (line) => line.startsWith(`${look}: `) && !line.startsWith(`${look}: TypeError`);
      expect(eager.flat().some(hasWorked), look).to.equal(true);
    }
  });

  it('is made late, if sinon shows how it numbers calls', async () => {
    const { isLate, showsCounter } = await loggedBy(() => {
      it('compares the numbers of two spies', () => {
        const { send } = mock('mailer');
        send.call(undefined, 1);
        const own = sinon.fake();
        const numberOf = ({ id }) => Number(id.split('#')[1]);
        log({ isLate: numberOf(send) > numberOf(own), showsCounter: 'sinonContext' in own });
      });
    });
    expect(isLate).to.equal(showsCounter);
  });

  it('is made at once, if sinon keeps more about a call than is expected', async () => {
    const argumentCounts = await loggedBy(() => {
      const { createSandbox } = sinon;
      sinon.createSandbox = () => {
        const sandbox = createSandbox();
        const { fake } = sandbox;
        sandbox.fake = (behaviour = () => {}) => {
          const made = fake(function (...args) {
            made.argumentCounts.push(args.length);
            return behaviour.apply(this, args);
          });
          made.argumentCounts = [];
          return made;
        };
        return sandbox;
      };
      it('reads the extra list', () => {
        const { send } = mock('mailer');
        send('a', 'b');
        log(send.argumentCounts);
      });
    });
    expect(argumentCounts).to.deep.equal([2]);
  });

  it("leaves no gap between the calls of the user's spies when the first mock is used", async () => {
    const isNext = await loggedBy(() => {
      it('reads a method between two calls', () => {
        const [first, second] = [sinon.spy(), sinon.spy()];
        first();
        second(mock('mailer').send);
        log(second.calledImmediatelyAfter(first));
      });
    });
    expect(isNext).to.equal(true);
  });

  it('can be frozen, sealed, changed and printed, like a fake of sinon', async () => {
    const { ours, sinons } = await loggedBy(() => {
      it('does the same to both', async () => {
        const { inspect } = await import('node:util');
        const changes = [
          (fn) => fn,
          Object.freeze,
          Object.seal,
          (fn) => delete Object.preventExtensions(fn).firstArg,
          (fn) => Object.defineProperty(fn, 'fixed', { value: 1 }),
          (fn) => Object.setPrototypeOf(fn, Object.create(Function.prototype, { fixed: { value: 2 } })),
        ];
        const lookAfterEachChange = (create) =>
          changes.map((change) => {
            const fn = create();
            fn(1);
            change(fn);
            const printed = inspect(fn).replace(/#\d+/, '');
            const state = [Object.isFrozen(fn), Object.isSealed(fn), 'firstArg' in fn, fn.fixed, fn.calledOnceWith(1)];
            return { printed, state, keys: Object.keys(fn) };
          });
        log({
          ours: lookAfterEachChange(() => mock('mailer').send),
          sinons: lookAfterEachChange(() =>
            Object.assign(
              sinon.fake(() => {}),
              { displayName: 'mailer.send' },
            ),
          ),
        });
      });
    });
    expect(ours).to.deep.equal(sinons);
    expect(ours[0].printed).to.include('mailer.send');
  });
});
