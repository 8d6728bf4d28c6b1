import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { expect } from 'chai';
import { PARALLEL, PLUGIN, tagFor } from '../../support/run-mocha.js';
import { execute, modules } from '../../support/workspace.js';
import { DEBUGGED, report } from './samples.js';

const testsIn = ({ tests, suites }) => [...tests, ...suites.flatMap(testsIn)];

for (const args of [['--import=tsx'], [...PARALLEL, ...PLUGIN]]) {
  describe(`a red run with ${args[0]}${tagFor(args)}`, () => {
    let run, tests;
    const named = (start) => tests.find(({ title }) => title.startsWith(start));
    before(async () => {
      run = await report(DEBUGGED, args);
      tests = testsIn(run.json);
    });

    it('gives each failure a command that a shell runs, and that runs just that again', async () => {
      const commands = Array.from(run.stdout.matchAll(/^ +Rerun: (.*)/gm), ([, command]) => command);
      expect(commands).to.have.members(tests.flatMap(({ rerun }) => rerun ?? []));
      const rerun = async (command) => {
        const line = `${command.replace('npx mocha', `"${process.execPath}" "${join(modules, 'mocha/bin/mocha.js')}"`)} --reporter json`;
        const { stdout } = await execute('sh', ['-c', line], { cwd: run.cwd, env: { NODE_PATH: modules } });
        const { passes, failures } = JSON.parse(stdout);
        return [...passes, ...failures].map(({ fullTitle }) => fullTitle).join();
      };
      const ran = [];
      for (const command of commands) ran.push(await rerun(command));
      expect(ran).to.have.members([
        'Cells cell #cell cell 12 [#1]',
        'Cells objects objects',
        'B contract contract',
        'Steps first first,Steps second second',
        'Held up "before all" hook for "one"',
        "it's (plain) $HOME /a/",
        'noise\u001b[2J\u0007 noise\u001b[2J\u0007',
      ]);
    });

    it('has the source around a failure, the code of blocks with no label, and what a hook held up', () => {
      const { source } = named('objects').error;
      expect([source.file, source.lines[source.line - source.firstLine].includes('deep.equal')]).to.deep.equal([
        "it's a.spec.mjs",
        true,
      ]);
      expect(run.json.suites.find(({ name }) => name === 'Cells').suites[0].code).to.deep.equal([
        '({ cell }) => cell === 12',
      ]);
      expect(named('"before all"').unrun).to.deep.equal(['one', 'inner › two']);
      expect(named('wobbly').retried).to.deep.equal(['Error: at first']);
    });

    it('prints no control character but its own line breaks', () => {
      // oxlint-disable-next-line no-control-regex
      expect(run.stdout).not.to.match(/[\u0000-\u0008\u000b-\u001f]/);
      expect(run.stdout.split('passing')[1])
        .to.include(String.raw`noise\u001b[2J\u0007`)
        .and.include(String.raw`bell\u0007\u0000`)
        .and.include('red');
    });

    it('writes both sides and earlier attempts to JUnit, with no colours', () => {
      const xml = new DOMParser().parseFromString(run.read('out/c/report.xml'), 'text/xml');
      const texts = (tag) => [...xml.getElementsByTagName(tag)].map(({ textContent }) => textContent);
      expect(texts('failure').join())
        .to.match(/Actual:\n\{\n {2}"city": "Bergen"[^]*Expected:[^]*Oslo/)
        .and.not.include('[31m');
      expect(texts('flakyFailure')).to.have.members(['Error: no set-up', 'Error: at first']);
      expect(texts('system-out').join()).to.include('Attempt 1 had failed with:\nError: no set-up');
    });
  });
}

describe('the title of a report', () => {
  it('is the option, or the package’s name', async () => {
    const files = { 'package.json': '{ "name": "shop" }', 'a.spec.mjs': "it('a', () => {});" };
    const runs = [await report(files), await report(files, ['--reporter-option', 'title=Nightly'])];
    expect(runs.map(({ json }) => json.title)).to.deep.equal(['shop', 'Nightly']);
  });
});
