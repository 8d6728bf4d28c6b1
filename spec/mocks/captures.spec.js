import { green, scenariosBothWays } from '../support/run-mocha.js';

describe('one capture() in several declarations', () => {
  const scenario = scenariosBothWays();
  for (const [title, before] of [
    ['a stub', 'on(m).send(sent).returns(1)'],
    ['two stubs', 'on(m).send(sent); on(m).send(sent).returns(1)'],
    ['a count for the iteration', 'on(m).send(sent).times(3)'],
  ]) {
    scenario(
      `holds one value for each call, with ${title} and an interaction`,
      `feature('f').given(() => ({ m: mock(), sent: capture() })).and(({ m, sent }) => { ${before}; })
        .when(({ m }) => { m.send('a'); m.send('a'); m.send('b'); })
        .then(interactions(({ m, sent }) => on(m).send(sent).times(3)))
        .and(({ sent }) => sent.values.join() === 'a,a,b');`,
      green,
    );
  }
});
