// The record of failures, when it cannot be written.

import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { ReportProject } from '../support/report-project.js';
import { PARALLEL, PLUGIN, tagFor } from '../support/run-mocha.js';

/** With this limit, as on a full disk, a file can be made but stays empty. */
const FULL_DISK = ['sh', '-c', 'ulimit -f 0 && exec "$@"', 'sh'];
const NO_FILES = 'title=Tests';

const testThat = (name, passes) => `it('${name}', () => { if (!${passes}) throw new Error('${name} broke'); });`;
const specs = (a, b) => ({ 'a.spec.mjs': testThat('a', a), 'b.spec.mjs': testThat('b', b) });

for (const mode of [PLUGIN, [...PLUGIN, ...PARALLEL]]) {
  describe(`a record of failures that could not be written${tagFor(mode)}`, () => {
    it('is not trusted until a later run has written it', async () => {
      const project = new ReportProject({ 'node_modules/.keep': '', ...specs(false, true) });
      const rerun = () => project.run([...mode, '--rerun=failed']);
      await project.run(mode);

      project.write(specs(true, false));
      const onFullDisk = await project.run(mode, { outputs: NO_FILES, launcher: FULL_DISK });
      expect(onFullDisk.stderr).to.include("This run's failures cannot be kept for --rerun");

      const distrusting = await rerun();
      expect(distrusting.stderr).to.include('may be out of date, so all tests run');
      expect([distrusting.code, project.report.totals.tests]).to.deep.equal([1, 2]);

      const trusting = await rerun();
      expect([trusting.code, project.report.totals.tests]).to.deep.equal([1, 1]);
    });
  });
}

describe('an empty lock on the record of failures', () => {
  /** Leaves the lock as a process does that is killed between making it and writing to it. */
  const KILL_AT_LOCK = `
    const fs = require('node:fs');
    const { openSync } = fs;
    fs.openSync = (path, ...rest) => {
      const descriptor = openSync(path, ...rest);
      if (String(path).endsWith('.lock')) process.kill(process.pid, 'SIGKILL');
      return descriptor;
    };`;

  it('holds the next run up only for a moment', async () => {
    const project = new ReportProject({ 'node_modules/.keep': '', 'kill.cjs': KILL_AT_LOCK, ...specs(false, true) });
    const locks = () =>
      readdirSync(project.path('node_modules'), { recursive: true }).filter((name) => name.endsWith('.lock'));
    await project.run(['--require=./kill.cjs', ...PLUGIN]);
    expect(locks().map((name) => project.read(`node_modules/${name}`))).to.deep.equal(['']);

    const start = Date.now();
    const { code } = await project.run(PLUGIN);
    expect(Date.now() - start).to.be.below(20_000);
    expect([code, locks()]).to.deep.equal([1, []]);
  });
});
