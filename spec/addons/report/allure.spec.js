import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runMocha } from '../../support/run-mocha.js';
import { PIXEL, SAMPLES } from './samples.js';

const FILES = {
  'setup.mjs': "import { use } from 'blockspec'; import { allure } from 'blockspec/allure'; use(allure());",
  'cart.spec.mjs': SAMPLES['cart.spec.mjs'],
  'more.spec.mjs': async () => {
    const allure = await import('allure-js-commons');
    const nested = (name, ms) => step(name, () => sleep(ms).then(() => step(`in ${name}`, () => {})));
    feature('side by side')
      .when(() => Promise.all([nested('a', 5), nested('b', 1)]))
      .then(() => step('c', () => false));
    const attachIn = (name, ms, attach) =>
      step(name, async () => {
        await sleep(ms);
        attach(`of ${name}`, name);
        step(`in ${name}`, () => attach(`deep in ${name}`, name));
      });
    spec('attaching')
      .setup((_vars, { attach }) => void step('seed', () => attach('of seed', 'seed')))
      .feature('attached')
      .when((_vars, { attach }) => Promise.all([attachIn('a', 5, attach), attachIn('b', 1, attach)]))
      .then((_vars, { attach }) => (attach('of the block', 'text'), true));
    feature('taken')
      .when(() => null.x)
      .then(thrown());
    feature('too few')
      .when(() => {})
      .then(interactions(() => on(mock()).run()));
    feature('broken')
      .given(() => allure.step('inner', () => {}))
      .expect(() => null.x);
    feature('skips').expect((_vars, { skip }) => skip());
  },
};
const args = ['--require', './setup.mjs'];

describe('allure()', () => {
  let run, results;
  const named = (name) => results.find((result) => result.name === name);
  const stepsOf = ({ steps }) => steps.map(({ name, status }) => `${status} ${name}`);
  before(async () => {
    run = await runMocha(FILES, { reporter: 'allure-mocha', args: [...args, '--probe=when'], needsOwnProcess: true });
    const names = readdirSync(join(run.cwd, 'allure-results')).filter((name) => name.endsWith('-result.json'));
    results = names.map((name) => JSON.parse(run.read(`allure-results/${name}`)));
  });

  it('makes each block a step with its own status', () => {
    expect(['adding 2n', 'taken', 'too few', 'broken', 'skips'].map((name) => stepsOf(named(name)))).to.deep.equal([
      ['passed given a cart', 'passed when 2n is added', 'failed then it holds 1', 'skipped and it is small'],
      ['passed when', 'passed then'],
      ['failed when', 'skipped then'],
      ['passed given', 'broken expect'],
      ['skipped expect'],
    ]);
    expect(stepsOf(named('broken').steps[0])).to.deep.equal(['passed inner']);
    expect(named('adding 3')).to.deep.include({ status: 'skipped', steps: [] });
  });

  it('nests steps under their block, also those that ran side by side', () => {
    const [when, then] = named('side by side').steps;
    expect([when, ...when.steps, then].map(stepsOf)).to.deep.equal([
      ['passed a', 'passed b'],
      ['passed in a'],
      ['passed in b'],
      ['failed c'],
    ]);
  });

  it('carries over the row, tags, links and attachments', () => {
    const { parameters, labels, links, attachments } = named('adding 1');
    expect(parameters).to.deep.equal([{ name: 'n', value: '1' }]);
    expect(labels.filter(({ name }) => name === 'tag').map(({ value }) => value)).to.deep.equal(['shop', 'smoke']);
    expect(links).to.deep.equal([{ url: 'https://example.com/carts', name: 'Story' }]);
    expect(attachments[0]).to.include({ name: 'shot', type: 'image/png' });
    expect(run.read(`allure-results/${attachments[0].source}`)).to.equal(Buffer.from(PIXEL, 'base64').toString());
  });

  it('puts an attachment on the step that made it, and on no other', () => {
    const placesIn = ({ name, attachments, steps }) => [
      ...attachments.map((attachment) => `${name}: ${attachment.name}`),
      ...steps.flatMap(placesIn),
    ];
    expect(placesIn(named('attached'))).to.deep.equal([
      'attached: of the block',
      'seed: of seed',
      'a: of a',
      'in a: deep in a',
      'b: of b',
      'in b: deep in b',
    ]);
  });

  it('makes each row of a rollup a step', () => {
    expect(stepsOf(named('every row'))).to.deep.equal(['passed 1 is odd', 'failed 2 is odd']);
    expect(named('every row').steps[1].parameters).to.deep.equal([{ name: 'n', value: '2' }]);
  });

  it('does nothing under another reporter', async () => {
    const other = await runMocha(
      {
        'setup.mjs': FILES['setup.mjs'],
        'spec.mjs': "import { feature } from 'blockspec'; feature('f').expect(() => true);",
      },
      { args, needsOwnProcess: true },
    );
    expect(other.expectGreen()).to.include({ stdout: '', stderr: '' });
  });
});
