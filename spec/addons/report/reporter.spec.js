import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, runMocha, text } from '../../support/run-mocha.js';
import { HOSTILE, HOSTILE_SAMPLE, PIXEL, report, SAMPLES, untimed } from './samples.js';

const reporter = 'blockspec/reporter';
const parseXml = (xml) => new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml');

describe('the reporter', () => {
  let run;
  before(async () => (run = await report(SAMPLES)));

  it('prints specs, features, rows and blocks, and then the failures with their diffs', () => {
    const [tree, failures] = run.stdout.replace(/ \(\d+ ms\)|, \d+ ms/g, '').split(/\n\n {2}\d+ passing.*\n/);
    expect(tree.replace(/^ {2}/gm, '').trim()).to.equal(text`
      Carts [shop]
        A cart holds items.
        adding #n
          ✓ adding 1
              ✓ given a cart
              ✓ when 1 is added
              ✓ then it holds 1
              ✓ and it is small
          ✗ 1) adding 2n
              ✓ given a cart
              ✓ when 2n is added
              ✗ then it holds 1
              - and it is small
          - adding 3 (not yet)
              - given a cart
              - when 3 is added
              - then it holds 1
              - and it is small
        ✓ flaky (attempt 2)
            ✓ expect it works in the end
        rolled [shop]
          #n is odd
            ✓ 1 is odd
            ✗ 2 is odd
                ✗ expect
            ✗ 2) every row

      Plain
        ✓ passes
        ✗ 3) fails
        - is pending
        ✗ 4) "after all" hook for "is pending"

      Off
        - unrun

      ✗ 5) malformed
    `);
    expect(failures).to.match(/5 failing[^]*1\) Carts[^]*\+ expected - actual[^]*5\) malformed/);
    expect(run.code).to.equal(5);
  });

  it('writes JSON whose totals are Mocha’s', async () => {
    const { stats } = JSON.parse((await runMocha(SAMPLES, { reporter: 'json' })).stdout);
    expect(run.json).to.deep.include({
      version: 1,
      totals: { tests: stats.tests, passed: stats.passes, failed: stats.failures, skipped: stats.pending },
    });
  });

  it('writes specs, rows, attempts, blocks, attachments, plain tests and hooks to the JSON', () => {
    const [carts, plain, off] = untimed(run.json).suites;
    expect(carts).to.deep.include({
      kind: 'spec',
      file: 'cart.spec.mjs',
      narrative: 'A cart holds items.',
      tags: ['shop'],
      links: [{ url: 'https://example.com/carts', title: 'Story' }],
    });
    const [adding, flaky] = carts.suites;
    expect(adding.tests[1].error).to.include({ name: 'AssertionError', actual: '[\n  2n\n]', expected: '[\n  1\n]' });
    expect(adding.tests[1].iterations[0]).to.deep.include({
      data: [{ column: 'n', value: '2n' }],
      attachments: [{ name: 'shot', mediaType: 'image/png', block: 1, encoding: 'base64', content: PIXEL }],
    });
    expect(adding.tests[1].iterations[0].blocks.slice(1, 3)).to.deep.equal([
      { keyword: 'when', kind: 'when', label: '2n is added', template: '#n is added', status: 'passed' },
      {
        keyword: 'then',
        kind: 'then',
        label: 'it holds 1',
        status: 'failed',
        error: 'AssertionError: expected [ 2n ] to deeply equal [ 1 ]',
      },
    ]);
    expect([adding.tests[2].reason, adding.tests[2].iterations[0].tags]).to.deep.equal([
      'not yet',
      ['shop', 'smoke', 'slow'],
    ]);
    expect(flaky.tests[0].iterations.map(({ attempt, status }) => `${attempt} ${status}`)).to.deep.equal([
      '1 failed',
      '2 passed',
    ]);
    expect(plain.tests.map(({ kind, status }) => `${kind} ${status}`)).to.deep.equal([
      'test passed',
      'test failed',
      'test skipped',
      'hook failed',
    ]);
    expect(off.suites[0].tests[0].iterations[0].blocks[0].label).to.equal('never');
  });

  it('writes the same JSON under --parallel', async () => {
    expect(untimed((await report(SAMPLES, PARALLEL)).json)).to.deep.equal(untimed(run.json));
  });

  it('keeps the attempts of Mocha’s own retries, also from a worker', async () => {
    const spec = "import { feature } from 'blockspec'; feature('f').expect((_vars, { attempt }) => attempt === 3);";
    for (const args of [[], PARALLEL]) {
      const { json } = await report(spec, ['--retries', '2', ...args]);
      expect(json.suites[0].tests.map(({ iterations }) => iterations.map(({ status }) => status))).to.deep.equal([
        ['failed', 'failed', 'passed'],
      ]);
    }
  });

  it('counts a run resource that fails to stop after the workers have ended', async () => {
    const files = {
      'setup.mjs':
        "import { resource, use } from 'blockspec'; use(resource('r', { scope: 'run', start() {}, stop: () => null.x }));",
      'spec.mjs': "import { feature } from 'blockspec'; feature('f').expect(() => true);",
    };
    const args = [...PARALLEL, '--require', 'blockspec/plugin', '--require', './setup.mjs'];
    const { json, code } = await report(files, args, { needsOwnProcess: true });
    expect([code, json.totals]).to.deep.equal([1, { tests: 1, passed: 1, failed: 1, skipped: 0 }]);
  });

  it('writes only the elements and attributes that the schema of Jenkins’ xUnit plugin has', () => {
    const ALLOWED = {
      testsuites: 'name time tests failures errors',
      testsuite: 'name tests failures errors group time skipped timestamp hostname id package file log url',
      testcase: 'name time classname group',
      failure: 'type message',
      skipped: 'type message',
      flakyFailure: 'type message',
      rerunFailure: 'type message',
      stackTrace: '',
      'system-out': '',
    };
    const elements = [...parseXml(run.read('out/c/report.xml')).getElementsByTagName('*')];
    const refused = elements.flatMap(({ tagName, attributes }) =>
      [...attributes].flatMap(({ name }) => (ALLOWED[tagName].split(' ').includes(name) ? [] : `${tagName} ${name}`)),
    );
    expect([refused, elements.every(({ tagName }) => tagName in ALLOWED)]).to.deep.equal([[], true]);
    expect(elements[1].getAttribute('file')).to.match(/spec\.mjs$/);
  });

  it('writes JUnit XML with failures as failures, and the trail of blocks', () => {
    const xml = parseXml(run.read('out/c/report.xml'));
    const all = (tag) => [...xml.getElementsByTagName(tag)];
    const sum = (name) => all('testsuite').reduce((total, suite) => total + Number(suite.getAttribute(name)), 0);
    expect(
      ['tests', 'failures', 'errors'].map((name) => [Number(xml.documentElement.getAttribute(name)), sum(name)]),
    ).to.deep.equal([
      [11, 11],
      [5, 5],
      [0, 0],
    ]);
    expect(sum('skipped')).to.equal(3);
    expect(['testcase', 'failure', 'error', 'skipped'].map((tag) => all(tag).length)).to.deep.equal([11, 5, 0, 3]);
    expect(all('failure')[0].textContent).to.include('✗ then it holds 1');
    expect(all('system-out')[0].textContent).to.include('passed: when 1 is added');
    expect([all('testcase')[0].getAttribute('classname'), all('skipped')[0].getAttribute('message')]).to.deep.equal([
      'Carts › adding #n',
      'not yet',
    ]);
  });

  it('gives no two JUnit cases the same names', async () => {
    const same = "describe('d', () => { it('a', () => {}); it('a', () => {}); });";
    const namesOf = async (...args) => {
      const twins = await report(
        { 'a.spec.mjs': same, 'b.spec.mjs': `${same} describe('e', () => it('a', () => {}));` },
        args,
      );
      const cases = [...parseXml(twins.read('out/c/report.xml')).getElementsByTagName('testcase')];
      return cases.map((one) => `${one.getAttribute('classname')}: ${one.getAttribute('name')}`);
    };
    const whole = ['d (a․spec․mjs): a', 'd (a․spec․mjs): a (2)', 'd (b․spec․mjs): a', 'd (b․spec․mjs): a (2)'];
    expect(await namesOf()).to.deep.equal([...whole, 'e: a']);
    expect([
      ...(await namesOf(...PLUGIN, '--shard=1/2')),
      ...(await namesOf(...PLUGIN, '--shard=2/2')),
    ]).to.have.members([...whole, 'e (b․spec․mjs): a']);
  });

  for (const args of [[], PARALLEL]) {
    it(`keeps hostile text as text ${args[0] ?? ''}`, async () => {
      const hostile = await report(HOSTILE_SAMPLE, args);
      const xml = hostile.read('out/c/report.xml');
      expect(parseXml(xml).getElementsByTagName('skipped')[0].getAttribute('message')).to.equal(
        HOSTILE.slice(0, -7) + String.raw`\u0000\u001b[31m\ud800`,
      );
      expect(hostile.read('out/b/report.html').match(/<\/?script|<img/g)).to.have.length(4);
      expect(hostile.json.suites[0].suites[0].tests[0].iterations[0].data.map(({ column }) => column)).to.deep.equal([
        HOSTILE,
        '$$odd',
        '__proto__',
      ]);
      expect(hostile.stdout.split('passing')[0]).not.to.include('\u001b');
    });
  }

  it('folds the passing rows of a large table, and never a failing one', async () => {
    const spec =
      "import { feature } from 'blockspec'; feature('row #n').expect(({ n }) => n !== 500).where(Array.from({ length: 1200 }, (_, n) => ({ n })));";
    const [tree] = (await runMocha(spec, { reporter })).stdout.split('passing');
    expect(tree.match(/row \d+|[\d,]+ more rows passed/g)).to.deep.equal([
      'row 0',
      'row 1',
      'row 2',
      'row 500',
      '1,196 more rows passed',
    ]);
  });

  it('marks every retry, also of a plain test and in a folded table', async () => {
    const spec = `import { feature } from 'blockspec';
      let attempts = 0;
      it('plain', () => { if (++attempts < 2) throw new Error('not yet'); });
      feature('row #n').expect(({ n }, { attempt }) => n !== 15 || attempt > 1).where(Array.from({ length: 20 }, (_, n) => ({ n })));`;
    const { stdout } = await runMocha(spec, { reporter, args: ['--retries=1'] });
    expect(stdout.match(/(?<=✓ ).* \(attempt \d/g)).to.deep.equal(['plain (attempt 2', 'row 15 (attempt 2']);
    expect(stdout).to.include('16 more rows passed');
  });

  it('prints blocks with no label only where they say something', async () => {
    const spec = () => {
      const two = () => 2;
      feature('bare')
        .when(two)
        .then(() => true);
      feature('skipped')
        .skip()
        .when(two)
        .then(() => true);
      feature('stepped')
        .when(() => step('a step', two))
        .then(() => true);
      feature('half labelled')
        .when(two)
        .then('it holds', () => true);
      feature('known')
        .failing()
        .when(two)
        .then(() => false);
      feature('fails')
        .when(two)
        .then(() => false);
    };
    const [tree] = (await runMocha(spec, { reporter })).stdout.split(/\d+ passing/);
    // A slow machine adds durations, and lines of progress.
    const lines = tree.split('\n').filter((line) => /[✓✗-] /.test(line));
    expect(lines.map((line) => line.slice(2).replace(/ \(.*/, '')).join('\n')).to.equal(text`
      ✓ bare
      - skipped
      ✓ stepped
          ✓ when
            ✓ a step
      ✓ half labelled
          ✓ when
          ✓ then it holds
      - known
          ✓ when
          ✗ then
      ✗ 1) fails
          ✓ when
          ✗ then
    `);
  });

  it('prints the steps of fixtures before and after the blocks, as they ran', async () => {
    const source = `import { spec, step } from 'blockspec';
      spec('s').setup(() => step('seed', () => {})).cleanup(() => step('wipe', () => {})).feature('f').expect('it holds', () => true);`;
    expect((await runMocha(source, { reporter })).stdout).to.match(/✓ seed\s+✓ expect it holds\s+✓ wipe\n/);
  });

  it('shows progress while a run is silent', async () => {
    const spec =
      "import { feature } from 'blockspec'; feature('f').expect(() => new Promise((done) => setTimeout(done, 700, true))).where(Array(5).fill({}));";
    expect((await runMocha(spec, { reporter })).stdout).to.match(/… \d of 5 tests done, 0 failed/);
  });

  it('honours NO_COLOR', async () => {
    const runs = await Promise.all(
      [{}, { NO_COLOR: '1' }].map((env) => runMocha(SAMPLES, { reporter, env: { FORCE_COLOR: '1', ...env } })),
    );
    expect(runs.map(({ stdout }) => stdout.includes('\u001b['))).to.deep.equal([true, false]);
  });

  it('fails a green run whose report cannot be written, and leaves no part of a file', async () => {
    const blocked = await runMocha(
      { 'spec.mjs': "it('passes', () => {});", 'out/taken/file': '' },
      { reporter, args: ['--reporter-option', 'json=out/taken,html=out/taken/file/a.html,junit=out/a.xml'] },
    );
    expect(blocked.stderr)
      .to.include('The json report could not be written to out/taken: ')
      .and.include('The html report could not be written');
    expect([blocked.code, readdirSync(join(blocked.cwd, 'out'))]).to.deep.equal([2, ['a.xml', 'taken']]);
  });

  for (const [option, message] of [
    ['htlm=a', 'has no option "htlm"'],
    ['html', 'needs a path, as in json=reports/run.json'],
    ['html=a,json=a', 'Two reports would be written to a.'],
  ]) {
    it(`refuses the option ${option}`, async () => {
      const { code, stderr } = await runMocha("it('passes', () => {});", {
        reporter,
        args: ['--reporter-option', option],
      });
      expect([code, stderr.includes(message)], stderr).to.deep.equal([1, true]);
    });
  }
});

describe('other reporters', () => {
  it('mochawesome shows features and their failures', async () => {
    const run = await runMocha(SAMPLES, {
      reporter: 'mochawesome',
      args: ['--reporter-option', 'html=false'],
      needsOwnProcess: true,
    });
    const json = run.read('mochawesome-report/mochawesome.json');
    expect(JSON.parse(json).stats).to.include({ tests: 10, passes: 3 });
    expect(json).to.include('✗ then it holds 1');
  });

  for (const name of ['dot', 'tap', 'xunit', 'json-stream']) {
    it(`${name} reports the failures`, async () =>
      expect(await runMocha(SAMPLES, { reporter: name })).to.include({ code: 5, stderr: '' }));
  }
});
