// If the exit code is not 0, no report is green.

import { expect } from 'chai';
import { GREEN_SPEC, REPORT_FILES, ReportProject, specWith } from '../../support/report-project.js';
import { PARALLEL, PLUGIN } from '../../support/run-mocha.js';

describe('the reports of an earlier run', () => {
  const OLD_REPORTS = Object.fromEntries(REPORT_FILES.map((name) => [name, 'green']));
  const KILLS = "process.kill(process.pid, 'SIGKILL')";
  const CASES = {
    'a spec file fails to load': { spec: 'oops(', args: PLUGIN },
    'a spec file fails to load without the plugin': { spec: 'oops(' },
    'the process is killed while it loads a spec file': { spec: KILLS, args: PLUGIN },
    'the process is killed in a test': { spec: `it('kills', () => ${KILLS});` },
    'a set-up file fails to load': { args: [...PLUGIN, '--require=./missing.mjs'] },
    'an option is wrong': { args: [...PLUGIN, '--shard=9/2'] },
  };

  for (const [name, { spec = GREEN_SPEC, args }] of Object.entries(CASES)) {
    it(`are gone if ${name}`, async () => {
      const project = new ReportProject({ ...OLD_REPORTS, 'a.spec.mjs': spec });
      const { code } = await project.run(args);
      expect(code).not.to.equal(0);
      expect(project.existingReports).to.deep.equal([]);
    });
  }

  it('do not include the Markdown document', async () => {
    const project = new ReportProject({ 'specs.md': 'committed', 'a.spec.mjs': 'oops(' });
    const { code } = await project.run(PLUGIN, { outputs: 'markdown=specs.md' });
    expect([code, project.read('specs.md')]).to.deep.equal([1, 'committed']);
  });

  it('stay if the options are for another reporter', async () => {
    const project = new ReportProject({ 'data.json': 'mine', 'a.spec.mjs': GREEN_SPEC });
    const { code } = await project.mocha(...PLUGIN, '--reporter=dot', '--reporter-option=json=data.json', 'a.spec.mjs');
    expect([code, project.read('data.json')]).to.deep.equal([0, 'mine']);
  });
});

describe('a failure after the last test', () => {
  const THROW = "throw new Error('too late\\n::warning::from the error');";
  const CASES = {
    'an exception that a feature leaves behind': {
      spec: specWith(`feature('saves').when(() => { setTimeout(() => { ${THROW} }, 500); }).then(() => true);`),
      says: 'too late',
    },
    'a rejection that a reportReady listener leaves behind': {
      spec: `${GREEN_SPEC} listen({ reportReady() { setTimeout(async () => { ${THROW} }, 50); } });`,
      says: 'too late',
    },
    'an exception that a plain test leaves behind': {
      spec: "it('saves', () => { setTimeout(() => { throw new Error('too late'); }, 500); });",
      says: 'too late',
    },
    'an exit code that is set at the end': {
      spec: "it('sets', () => { setTimeout(() => process.on('exit', () => { process.exitCode = 3; }), 500); });",
      says: 'exited with code 3',
    },
    'a report that cannot be written': {
      spec: GREEN_SPEC,
      outputs: 'json=out/report.json,junit=out/junit.xml,html=out/report.html,markdown=a.spec.mjs/specs.md',
      says: 'The markdown report could not be written',
    },
  };

  for (const [name, { spec, outputs, says }] of Object.entries(CASES)) {
    it(`is in every report, and has one mark: ${name}`, async () => {
      const project = new ReportProject({ 'a.spec.mjs': spec });
      const { code, stdout, stderr } = await project.run(PLUGIN, { outputs });
      const output = stdout + stderr;

      expect(code, output).to.be.above(0);
      expect(project.report.totals).to.include({ passed: 1, failed: 1 });
      for (const file of [...REPORT_FILES, 'summary.md']) expect(project.read(file), file).to.include(says);
      expect(project.read('summary.md').match(/\d+ failed/g)).to.deep.equal(['1 failed']);
      const commands = output.match(/^ *::.*/gm);
      expect(commands, output).to.have.length(1);
      expect(commands[0])
        .to.match(/^::error /)
        .and.to.include(says);
    });
  }

  it('is not invented for a run that passes @workers', async () => {
    for (const args of [PLUGIN, [...PLUGIN, ...PARALLEL]]) {
      const project = new ReportProject({ 'a.spec.mjs': GREEN_SPEC, 'b.spec.mjs': GREEN_SPEC });
      const { code, stdout } = await project.run(args);
      expect([code, project.report.totals.failed]).to.deep.equal([0, 0]);
      expect(project.read('summary.md').match(/\d+ failed/g)).to.deep.equal(['0 failed']);
      expect(stdout).not.to.include('::error');
    }
  });
});

describe('the source excerpt of an error', () => {
  it("is never from blockspec's own bundle, though a linked package is in no node_modules", async () => {
    const spec = "import { on } from 'blockspec';\nit('misuses', () => on(7));\n";
    const project = new ReportProject({ 'a.spec.mjs': spec });
    await project.run(['--full-trace']);
    const { stack, source } = project.report.tests[0].error;
    expect(stack.split('\n')[0]).to.include('blockspec.cjs');
    expect(source).to.include({ file: 'a.spec.mjs', line: 2 });
  });
});
