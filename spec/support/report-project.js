// A project whose runs write every kind of report, for tests of what those reports say after several runs.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from './project.js';
import { execute, MOCHA_BIN, modules } from './workspace.js';

const OUTPUTS = 'json=out/report.json,junit=out/junit.xml,html=out/report.html';

export const REPORT_FILES = ['out/report.json', 'out/junit.xml', 'out/report.html'];

/** Returns the text of a spec file. */
export const specWith = (body) => `import { feature, listen } from 'blockspec';\n${body}\n`;

export const GREEN_SPEC = specWith("feature('fine').expect(() => 1 + 1 === 2);");

export class ReportProject extends Project {
  /** Runs each `*.spec.mjs` as in GitHub Actions. `launcher` is a command that runs Node. */
  run(args = [], { outputs = OUTPUTS, launcher = [] } = {}) {
    const reporter = ['--reporter=blockspec/reporter', `--reporter-option=${outputs},github=true`];
    const [command, ...rest] = [...launcher, process.execPath, MOCHA_BIN, ...reporter, ...args, '*.spec.mjs'];
    const github = {
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKSPACE: this.folder,
      GITHUB_STEP_SUMMARY: this.path('summary.md'),
    };
    return execute(command, rest, { cwd: this.folder, env: { NODE_PATH: modules, ...github } });
  }

  path(name) {
    return join(this.folder, name);
  }

  get report() {
    return JSON.parse(this.read('out/report.json'));
  }

  get existingReports() {
    return REPORT_FILES.filter((name) => existsSync(this.path(name)));
  }
}
