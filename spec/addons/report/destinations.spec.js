// Where a report goes: after a test changes the working folder, and when its path is no regular file.

import { existsSync, lstatSync, symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { GREEN_SPEC, REPORT_FILES, ReportProject, specWith } from '../../support/report-project.js';
import { PARALLEL, PLUGIN, tagFor } from '../../support/run-mocha.js';
import { execute } from '../../support/workspace.js';

const LATE_FAILURE = specWith(
  "feature('saves').when(() => { setTimeout(() => { throw new Error('too late'); }, 500); }).then(() => true);",
);

describe('a test that changes the working folder', () => {
  const spec = specWith(`
    feature('moves')
      .given(() => process.chdir(new URL('sub', import.meta.url).pathname))
      .expect(() => { throw new Error('no'); });`);

  for (const args of [[], PLUGIN, [...PLUGIN, ...PARALLEL]]) {
    it(`moves no report, and changes no file name in one, with [${args}]${tagFor(args)}`, async () => {
      const project = new ReportProject({ 'sub/.keep': '', 'a.spec.mjs': spec, 'b.spec.mjs': spec });
      const { code, stdout } = await project.run(args);

      expect(code).to.equal(2);
      expect(project.existingReports).to.deep.equal(REPORT_FILES);
      expect(existsSync(project.path('sub/out'))).to.equal(false);
      const names = project.report.suites.map(({ file, tests: [test] }) => [file, test.file, test.error.source.file]);
      expect(names).to.deep.equal([Array(3).fill('a.spec.mjs'), Array(3).fill('b.spec.mjs')]);
      expect(project.read('out/report.json')).not.to.match(/\.\.\/[ab]\.spec/);
      expect(stdout).to.include('::error file=b.spec.mjs,');
    });
  }
});

describe('the path of a report', () => {
  for (const [state, files] of Object.entries({ old: { 'kept/real.json': 'green' }, missing: {} })) {
    it(`may be a symbolic link whose target is ${state}`, async () => {
      const project = new ReportProject({ ...files, 'a.spec.mjs': GREEN_SPEC });
      symlinkSync('kept/real.json', project.path('link.json'));
      const { code } = await project.run([], { outputs: 'json=link.json' });
      expect([code, lstatSync(project.path('link.json')).isSymbolicLink()]).to.deep.equal([0, true]);
      expect(JSON.parse(project.read('kept/real.json')).totals.passed).to.equal(1);
    });
  }

  it("loses a link's old target, and not the link, if a spec file fails to load", async () => {
    const project = new ReportProject({ 'real.json': 'green', 'a.spec.mjs': 'oops(' });
    symlinkSync('real.json', project.path('link.json'));
    await project.run(PLUGIN, { outputs: 'json=link.json' });
    expect(existsSync(project.path('real.json'))).to.equal(false);
    expect(lstatSync(project.path('link.json')).isSymbolicLink()).to.equal(true);
  });

  it('may be a named pipe, which gets one report with a late failure in it', async () => {
    const project = new ReportProject({ 'a.spec.mjs': LATE_FAILURE });
    await execute('mkfifo', [project.path('pipe')]);
    const [reader, run] = await Promise.all([
      execute('cat', [project.path('pipe')], { timeout: 60_000 }),
      project.run(PLUGIN, { outputs: 'json=pipe' }),
    ]);
    expect([run.code, lstatSync(project.path('pipe')).isFIFO()]).to.deep.equal([1, true]);
    expect(JSON.parse(reader.stdout).totals).to.include({ passed: 1, failed: 1 });
  });

  it('may be /dev/stdout, also if the shell has sent that to a file', async () => {
    const project = new ReportProject({ 'a.spec.mjs': GREEN_SPEC });
    const launcher = ['sh', '-c', 'exec "$@" > log.txt', 'sh'];
    const { code } = await project.run([], { outputs: 'junit=/dev/stdout', launcher });
    expect(code).to.equal(0);
    expect(project.read('log.txt').match(/1 passing|<testsuites/g)).to.deep.equal(['1 passing', '<testsuites']);
  });
});

describe('a report whose rename gives EPERM', () => {
  /** It is loaded before blockspec, which therefore takes it for the real function. */
  const refuseRenames = (times) => `
    const fs = require('node:fs');
    const { renameSync } = fs;
    let refusals = 0;
    fs.renameSync = (from, to) => {
      if (!to.endsWith('report.json') || refusals >= ${times}) return renameSync(from, to);
      console.log('refusal', ++refusals);
      throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
    };`;

  it('is written by a later try', async () => {
    const project = new ReportProject({ 'busy.cjs': refuseRenames(3), 'a.spec.mjs': GREEN_SPEC });
    const { code, stdout } = await project.run(['--require=./busy.cjs']);
    expect(stdout).to.include('refusal 3');
    expect([code, project.report.totals.passed]).to.deep.equal([0, 1]);
  });

  it('fails the run if every try is refused', async () => {
    const project = new ReportProject({ 'busy.cjs': refuseRenames(Infinity), 'a.spec.mjs': GREEN_SPEC });
    const { code } = await project.run(['--require=./busy.cjs']);
    expect(code).to.equal(1);
    expect(project.existingReports).to.deep.equal(['out/junit.xml', 'out/report.html']);
    expect(project.read('out/junit.xml')).to.include('could not be written to out/report.json: EPERM');
  });
});
