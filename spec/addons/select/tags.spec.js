import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, tagFor } from '../../support/run-mocha.js';

const FILES = {
  'setup.mjs':
    "import { configure } from 'blockspec'; configure({ optInTags: ['deploy'], tags: process.env.CONFIGURED });",
  'a.spec.mjs': () => {
    const yes = () => true;
    feature('smoke').tag('smoke').expect(yes);
    feature('slow')
      .tag('smoke')
      .tag('slow')
      .expect(yes)
      .where(() => (log('provider'), [{}]));
    feature('deploy').tag('deploy').tag('smoke').expect(yes);
    const functional = spec('functional').tag('functional', { language: 'en', level: 1 });
    functional.feature('en').expect(yes);
    functional
      .feature('de')
      .tag('functional', { language: 'de' })
      .expect((_vars, { tags }) => log(tags));
    feature('#name')
      .expect(yes)
      .where([{ name: 'row' }, row({ name: 'slow-row' }, { tags: ['slow'] })]);
  },
  'plain.spec.mjs': "it('top', () => {}); describe('outer', () => it('plain', () => {}));",
};
const select = (args, env) =>
  runMocha(FILES, { args: ['--require', './setup.mjs', ...args], env, needsOwnProcess: true });
const namesOf = ({ tests }) =>
  tests
    .map(({ title, path }) => (title.startsWith('[') ? path.at(-2) : title))
    .toSorted()
    .join(' ');

describe('selecting by tag', () => {
  for (const [expression, names] of [
    [undefined, 'de en plain row slow slow-row smoke top'],
    ['smoke', 'slow smoke'],
    ['smoke and not slow', 'smoke'],
    ['smoke, functional,-slow', 'de en smoke'],
    ['-smoke', 'de en plain row slow-row top'],
    ['slow', 'slow slow-row'],
    ['functional:language=en', 'en'],
    ['functional:level=1 and (functional:language=de or slow)', 'de'],
    ['deploy', 'deploy'],
    ['smoke,deploy', 'deploy slow smoke'],
    ['smoke and (not deploy or not slow)', 'slow smoke'],
    ['not (not deploy)', 'deploy'],
  ]) {
    for (const args of [[], [...PARALLEL, ...PLUGIN]]) {
      it(`${expression ?? 'no expression'} runs ${names} ${args[0] ?? ''}${tagFor(args)}`, async () => {
        const run = await select([...args, ...(expression ? [`--tags=${expression}`] : [])]);
        expect([namesOf(run), run.code]).to.deep.equal([names, 0]);
        expect(run.log.includes('provider')).to.equal(names.split(' ').includes('slow'));
      });
    }
  }

  it('lets a feature’s attribute override its spec’s', async () => {
    expect((await select(['--tags=functional'])).log).to.deep.equal([
      ['functional', 'functional:language=de', 'functional:level=1'],
    ]);
  });

  it('warns of a tag that no test has', async () => {
    expect(await select(['--tags=smoke or slwo'])).to.include({
      code: 0,
      stderr: 'blockspec: No test has the tag "slwo".\n',
    });
  });

  it('takes the flag, then the environment, then configure', async () => {
    const env = { CONFIGURED: 'functional', BLOCKSPEC_TAGS: 'deploy' };
    const runs = await Promise.all([
      select(['--tags=slow'], env),
      select([], env),
      select([], { ...env, BLOCKSPEC_TAGS: '' }),
    ]);
    expect(runs.map(namesOf)).to.deep.equal(['slow slow-row', 'deploy', 'de en']);
  });

  it('reaches the features of a worker without the plugin', async () => {
    expect(namesOf(await select([...PARALLEL, '--tags=deploy']))).to.equal('deploy plain top');
  });

  it('does not let an only that is left out empty the run', async () => {
    const spec =
      "import { feature } from 'blockspec'; feature('a').only().expect(() => true); describe.only('d', () => it('b', () => {})); feature('c').tag('t').expect(() => true);";
    expect((await runMocha(spec, { args: ['--tags=t'] })).titles).to.deep.equal(['c']);
  });

  for (const [args, message] of [
    [['--tags=smoke and'], 'The tag expression "smoke and" is malformed.'],
    [['--tags=(smoke', ...PARALLEL, ...PLUGIN], 'is malformed'],
    [['--tags=a,b or c'], 'Each entry of a list must be one tag.'],
    [['--tags='], 'It is empty.'],
    [['--tags', 'smoke'], 'Write --tags=VALUE, with the equals sign.'],
    [['--tags=a', '--tags=b'], '--tags was given 2 times.'],
    [['--tags=smok'], '"smok" selects no test. The tags in use are: deploy, functional, '],
    [['--tags=smok', ...PARALLEL, ...PLUGIN], '"smok" selects no test.'],
    [['--shard=3/2'], 'The shard "3/2" is malformed.'],
  ]) {
    it(`fails the run for ${args.join(' ')}`, async () => {
      const run = await select(args);
      expect([run.code > 0, run.states]).to.deep.equal([true, []]);
      expect(run.stderr).to.include(message);
    });
  }
});

describe('sharding', () => {
  it('gives each test to exactly one shard, the same in serial and in parallel', async () => {
    const shards = [];
    for (const shard of ['1/3', '2/3', '3/3']) {
      const [serial, parallel] = await Promise.all([
        select([`--shard=${shard}`]),
        select([...PARALLEL, ...PLUGIN], { BLOCKSPEC_SHARD: shard }),
      ]);
      expect(namesOf(parallel)).to.equal(namesOf(serial));
      shards.push(namesOf(serial));
    }
    expect(shards.join(' ').split(' ').filter(Boolean).toSorted().join(' ')).to.equal(
      'de en plain row slow slow-row smoke top',
    );
    expect(shards.filter(Boolean).length).to.be.above(1);
  });

  it('may select nothing', async () => {
    expect((await select(['--shard=1/2', '--tags=smok'])).code).to.equal(0);
  });
});
