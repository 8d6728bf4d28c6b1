import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { execute, modules, workspace } from '../support/workspace.js';
import { report, SAMPLES, untimed } from '../addons/report/samples.js';

/** As the first release wrote it. It must open for ever, so it is never edited. */
const VERSION_1 = readFileSync(new URL('../addons/report/stored/version-1.json', import.meta.url), 'utf8');

async function blockspec(files, ...args) {
  const cwd = workspace(files);
  return {
    ...(await execute(process.execPath, [join(modules, 'blockspec/dist/cli.js'), ...args], { cwd })),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

describe('blockspec report', () => {
  let whole, shards;
  before(async () => {
    const runs = await Promise.all([[], ['--shard=1/2'], ['--shard=2/2']].map((args) => report(SAMPLES, args)));
    whole = runs[0].json;
    shards = { '1.json': JSON.stringify(runs[1].json), '2.json': JSON.stringify(runs[2].json) };
  });

  it('merges shards into what one run would have written', async () => {
    const { code, stdout, stderr, read } = await blockspec(
      shards,
      'report',
      '2.json',
      '1.json',
      '--json',
      'new/all.json',
      '--html=a.html',
      '--junit',
      'a.xml',
    );
    expect([code, stdout, stderr]).to.deep.equal([0, '10 tests: 3 passed, 5 failed, 3 skipped\n', '']);
    const merged = untimed(JSON.parse(read('new/all.json')));
    expect(merged).to.deep.include({ totals: whole.totals, shards: ['1/2', '2/2'] });
    expect(merged.suites).to.have.deep.members(untimed(whole).suites);
    for (const name of ['a.html', 'a.xml']) expect(read(name)).to.include('it works in the end');
  });

  it('says when a shard is missing, and refuses one that comes twice', async () => {
    expect((await blockspec(shards, 'report', '1.json', '--html=a.html')).stderr).to.include('it lacks shard 2/2');
    const twice = await blockspec(
      { ...shards, '3.json': shards['1.json'] },
      'report',
      '1.json',
      '3.json',
      '--html=a.html',
    );
    expect(twice).to.include({ code: 1, stderr: 'blockspec: 1.json and 3.json both hold shard 1/2. Leave one out.\n' });
  });

  it('opens a report of version 1 whole', async () => {
    const { read } = await blockspec(
      { 'old.json': `\ufeff${VERSION_1}` },
      'report',
      'old.json',
      '--json=new.json',
      '--html=a.html',
      '--junit=a.xml',
    );
    expect(JSON.parse(read('new.json'))).to.deep.equal(JSON.parse(VERSION_1));
  });

  const changed = (change) => {
    const json = JSON.parse(VERSION_1);
    change(json);
    return JSON.stringify(json);
  };
  for (const [content, message] of [
    [VERSION_1.slice(0, 500), 'bad.json is damaged, as it is not valid JSON'],
    ['{ "stats": {} }', 'bad.json is not a blockspec report.'],
    ['null', 'bad.json is not a blockspec report.'],
    [changed((json) => (json.version = 2)), 'bad.json has format version 2, and this blockspec reads up to version 1.'],
    [
      changed((json) => (json.suites[0].suites[0].tests[1].iterations[0].blocks = 7)),
      'bad.json is damaged: suites[0].suites[0].tests[1].iterations[0].blocks is missing or wrong.',
    ],
    [changed((json) => json.suites.pop()), 'bad.json is damaged: its totals do not match its tests.'],
  ]) {
    it(`refuses a file: ${message}`, async () => {
      const { code, stderr, read } = await blockspec(
        { 'good.json': VERSION_1, 'bad.json': content },
        'report',
        'good.json',
        'bad.json',
        '--html=a.html',
      );
      expect([code, stderr.includes(message)], stderr).to.deep.equal([1, true]);
      expect(() => read('a.html')).to.throw('ENOENT');
    });
  }

  for (const [args, code, message] of [
    ['--help', 0, 'blockspec report FILE...'],
    ['report -h', 0, 'Usage: '],
    ['--version', 0, JSON.parse(readFileSync(join(modules, 'blockspec/package.json'))).version],
    ['', 2, 'No command was given.'],
    ['run', 2, 'There is no command "run".'],
    ['report --html=a', 2, 'Name at least one JSON report.'],
    ['report a.json', 2, 'Say what to write'],
    ['report a.json --html=', 2, '--html needs a path.'],
    ['init --check', 2, 'init takes only --js.'],
    ['report gone/*.json --html=a', 1, 'No file matches gone/*.json.'],
    ['report a.json *.json --html=a', 1, 'a.json is named twice'],
    ['report a.json --pdf=a', 2, "Unknown option '--pdf'"],
    ['report a.json ./a.json --html=a', 2, './a.json is named twice'],
    ['report gone.json --html=a', 1, 'gone.json cannot be read'],
    ['report a.json --html=a.json/b', 1, 'The html report could not be written'],
  ]) {
    it(`exits with ${code} for "${args}"`, async () => {
      const result = await blockspec({ 'a.json': VERSION_1 }, ...args.split(' ').filter(Boolean));
      expect([result.code, (result.stdout + result.stderr).includes(message)], result.stderr).to.deep.equal([
        code,
        true,
      ]);
    });
  }
});

describe('blockspec report, with shards that have passed', () => {
  const SPECS = { 'a.spec.mjs': "it('passes', () => {});" };
  const OUTPUTS = ['--json=all.json', '--junit=all.xml', '--html=all.html'];
  let first, second;
  before(async () => {
    const { json } = await report(SPECS);
    [first, second] = ['1/2', '2/2'].map((shard) => JSON.stringify({ ...json, shards: [shard] }));
  });

  it('passes --check if all are there', async () => {
    const result = await blockspec({ '1.json': first, '2.json': second }, 'report', '1.json', '2.json', '--check');
    expect(result).to.include({ code: 0, stdout: '2 tests: 2 passed, 0 failed, 0 skipped\n', stderr: '' });
  });

  it('writes a missing shard as a failure under --check', async () => {
    const { code, stdout, read } = await blockspec({ '1.json': first }, 'report', '1.json', '--check', ...OUTPUTS);
    expect([code, stdout]).to.deep.equal([1, '1 test: 1 passed, 1 failed (with 1 hook), 0 skipped\n']);
    expect(JSON.parse(read('all.json')).totals.failed).to.equal(1);
    expect(read('all.xml')).to.match(/<(?:failure|error)\b/);
    for (const name of ['all.json', 'all.xml', 'all.html']) expect(read(name)).to.include('shard 2/2 is missing');
  });

  it('fails --check if a shard of another run is among them', async () => {
    const files = { '1.json': first, '2.json': second, 'old.json': second.replace('2/2', '2/3') };
    const { code, stderr } = await blockspec(files, 'report', '*.json', '--check');
    expect(code).to.equal(1);
    expect(stderr).to.include('lacks shard 1/3 and 3/3');
  });

  it('only warns of a missing shard without --check', async () => {
    const { code, read } = await blockspec({ '1.json': first }, 'report', '1.json', ...OUTPUTS);
    expect([code, JSON.parse(read('all.json')).totals.failed]).to.deep.equal([0, 0]);
  });

  it('fails --check if only a hook has failed', async () => {
    const { json } = await report({
      'a.spec.mjs': () => {
        it('passes', () => {});
        after(() => assert.fail('hook'));
      },
    });
    const result = await blockspec({ 'a.json': JSON.stringify(json) }, 'report', 'a.json', '--check');
    expect(result).to.include({ code: 1, stdout: '1 test: 1 passed, 1 failed (with 1 hook), 0 skipped\n' });
  });

  it('leaves no old report under --check if there is no input', async () => {
    const { code, read } = await blockspec({ 'all.xml': 'green' }, 'report', 'shards/*.json', '--check', ...OUTPUTS);
    expect(code).to.equal(1);
    expect(() => read('all.xml')).to.throw('ENOENT');
  });

  for (const [pattern, tests] of [
    ['shards (ci)/*.json', 1],
    ['./shards (ci)/**/*.json', 2],
    ['*/{1,deep/2}.json', 2],
  ]) {
    it(`expands ${pattern}`, async () => {
      const files = { 'shards (ci)/1.json': first, 'shards (ci)/deep/2.json': second, 'shards (ci)/log.txt': '' };
      const { code, stderr, read } = await blockspec(files, 'report', pattern, '--json=all.json');
      expect(code, stderr).to.equal(0);
      expect(JSON.parse(read('all.json')).totals.tests).to.equal(tests);
    });
  }
});
