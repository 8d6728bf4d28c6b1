import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';
import { runMocha, withPrelude } from '../support/run-mocha.js';
import { execute, modules } from '../support/workspace.js';

describe('a snapshot file that Vitest wrote', () => {
  it('matches, and is left as it is', async () => {
    const { folder, run } = await createProject([await pack(), 'mocha', 'vitest@3']);
    const write = (head, check) =>
      writeFileSync(
        join(folder, 'a.spec.mjs'),
        `${head} describe('cart', () => it('total', () => { ${check('{ a: [1] }', '')}; ${check('2', "'named'")}; }));`,
      );
    const read = () => readFileSync(join(folder, '__snapshots__/a.spec.mjs.snap'), 'utf8');
    write(
      "import { describe, expect, it } from 'vitest';",
      (value, name) => `expect(${value}).toMatchSnapshot(${name})`,
    );
    await run('vitest', 'run', '--update');
    const written = read();
    write(
      "import assert from 'node:assert'; import { matchesSnapshot } from 'blockspec';",
      (value, name) => `assert(matchesSnapshot(${value}, ${name}))`,
    );
    expect([await run('mocha', 'a.spec.mjs').then(({ code, stderr }) => [code, stderr]), read()]).to.deep.equal([
      [0, ''],
      written,
    ]);
  });
});

describe('the rerun command', () => {
  const TITLES = ['costs $5 or $HOME', 'it\'s "so", ‘they’ say', 'a `b` | c & 100% ^ !', '@a (b) \\'];
  const FILES = {
    'windows.cjs': "Object.defineProperty(process, 'platform', { value: 'win32' });",
    "a $b, it's.spec.mjs": withPrelude(
      ` for (const title of ${JSON.stringify(TITLES)}) it(title, () => assert(false));`,
    ),
  };

  it('runs just that test again in PowerShell', async () => {
    const { stdout, cwd } = await runMocha(FILES, {
      reporter: 'blockspec/reporter',
      args: ['--require', './windows.cjs', '--tags=-a,-b'],
      needsOwnProcess: true,
    });
    const ran = [];
    for (const [, command] of stdout.matchAll(/^ +Rerun: (.*)/gm)) {
      const line = `${command.replace('npx mocha', `& '${process.execPath}' '${join(modules, 'mocha/bin/mocha.js')}'`)} --reporter json`;
      writeFileSync(join(cwd, 'rerun.ps1'), line);
      const env = { NODE_PATH: modules, POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' };
      const output = await execute('pwsh', ['-NoProfile', '-File', 'rerun.ps1'], { cwd, env });
      expect(output.stdout, `${output.code} ${output.stderr}`).not.to.equal('');
      ran.push(...JSON.parse(output.stdout).tests.map(({ title }) => title));
    }
    expect(ran).to.deep.equal(TITLES);
  });
});
