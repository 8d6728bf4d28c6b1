import { expect } from 'chai';
import { PARALLEL, runMocha, withPrelude, tagFor } from '../support/run-mocha.js';

const PLACES = [
  ...['run', 'spec', 'iteration'].flatMap((scope) => [`start ${scope}`, `stop ${scope}`]),
  ...['setupSpec', 'setup', 'cleanup block', 'cleanup', 'deferred', 'cleanupSpec'],
  ...[
    'specStarted',
    'featureStarted',
    'iterationStarted',
    'blockEntered',
    'blockExited',
    'iterationFinished',
    'featureFinished',
    'specFinished',
  ],
  ...['aroundIteration', 'aroundSetup', 'aroundBlock'].flatMap((method) => [`before ${method}`, `after ${method}`]),
];
/** Only the first visit to the place goes wrong, so that hanging costs one timeout. */
const FAULTS = { throws: "{ throw new Error('the fault'); }", hangs: 'never()' };

const setup = (place, fault) =>
  withPrelude(`
    let isArmed = true;
    export const at = (name) => () => (name === '${place}' && isArmed ? ((isArmed = false), (() => ${fault})()) : undefined);
    export const resources = ['run', 'spec', 'iteration'].map((scope) => resource(scope, {
      scope, timeout: 300,
      start: async () => { await at('start ' + scope)(); log('start ' + scope); },
      stop: () => (log('stop ' + scope), at('stop ' + scope)()),
    }));`);

const SPEC = withPrelude(`
  import { at, resources } from './setup.mjs';
  const events = ['specStarted', 'featureStarted', 'iterationStarted', 'blockEntered', 'blockExited', 'iterationFinished', 'featureFinished', 'specFinished'];
  const around = (method) => [method, async (_subject, proceed) => { await at('before ' + method)(); await proceed(); await at('after ' + method)(); }];
  const one = spec('s').timeout(300).use(...resources)
    .listen(Object.fromEntries(events.map((event) => [event, () => log(event)])))
    .listen(Object.fromEntries(events.map((event) => [event, at(event)])))
    .use({ name: 'x', ...Object.fromEntries(['aroundIteration', 'aroundSetup', 'aroundBlock'].map(around)) })
    .setupSpec(() => (log('setupSpec'), at('setupSpec')())).cleanupSpec(() => (log('cleanupSpec'), at('cleanupSpec')()))
    .setup(at('setup')).cleanup(at('cleanup')).cleanup(() => log('cleanup'));
  for (const name of ['f', 'g']) {
    one.feature(name).given((_vars, { defer }) => defer(at('deferred'))).expect(() => true)
      .cleanup(() => (log('cleanup block'), at('cleanup block')())).where([{}, {}]);
  }
  feature('outside').expect(() => true);`);

const PAIRS = [
  ...['run', 'spec', 'iteration'].map((scope) => [`start ${scope}`, `stop ${scope}`]),
  ...['spec', 'feature', 'iteration'].map((kind) => [`${kind}Started`, `${kind}Finished`]),
  ['blockEntered', 'blockExited'],
  ['setupSpec', 'cleanupSpec'],
  ['cleanup block', 'cleanup'],
];

for (const [mode, more] of Object.entries({ serial: [], parallel: PARALLEL })) {
  describe(`a fault, ${mode}${tagFor(more)}`, () => {
    const args = [...more, '--require', 'blockspec/plugin', '--require', './setup.mjs'];

    it('is what turns these runs red', async () => {
      expect(
        (await runMocha({ 'setup.mjs': setup('nowhere', FAULTS.throws), 'spec.mjs': SPEC }, { args })).expectGreen(5)
          .code,
      ).to.equal(0);
    });

    for (const place of PLACES) {
      it(`in ${place} loses no test, no error and no stop, whether it throws or hangs`, async () => {
        const runs = await Promise.all(
          Object.values(FAULTS).map((fault) =>
            runMocha({ 'setup.mjs': setup(place, fault), 'spec.mjs': SPEC }, { args }),
          ),
        );
        for (const [index, run] of runs.entries()) {
          expect([run.code > 0, run.tests.length, run.states.at(-1)]).to.deep.equal([true, 5, 'passed']);
          expect(run.messages.join() + run.stderr).to.include(['the fault', 'Timeout of'][index]);
          const count = (entry) => run.log.filter((other) => other === entry).length;
          for (const [begin, end] of PAIRS) expect(count(end), `${begin} and ${end}`).to.equal(count(begin));
        }
      });
    }
  });
}
