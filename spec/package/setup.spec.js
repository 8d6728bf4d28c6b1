import { chmodSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'chai';
import { execute, repository, workspace } from '../support/workspace.js';

const INSTALL = 'npm install --include=dev --ignore-scripts --no-audit --no-fund';
const BUILD = 'npm run --silent build';

const manifestWith = (version) => ({ dependencies: { tool: version } });
const listWith = (version) => ({ 'node_modules/tool': { version } });

/** A small clone that is installed and built. In place of npm, it has a script that prints its arguments. */
function readyClone() {
  const locked = {
    '': manifestWith('^1.0.0'),
    ...listWith('1.0.0'),
    'node_modules/for-another-platform': { version: '1.0.0', optional: true },
  };
  const folder = workspace({
    'bin/npm': '#!/bin/sh\necho "npm $*"\nexit "${NPM_EXIT_CODE:-0}"\n',
    'lib/build/setup.cjs': readFileSync(join(repository, 'lib/build/setup.cjs')),
    'lib/source.ts': '',
    'package.json': JSON.stringify(manifestWith('^1.0.0')),
    'package-lock.json': JSON.stringify({ packages: locked }),
    'node_modules/.package-lock.json': JSON.stringify({ packages: listWith('1.0.0') }),
    'node_modules/tool/package.json': '{}',
    'dist/viewer/main.js': '',
  });
  chmodSync(join(folder, 'bin/npm'), 0o755);

  const setTime = (path, secondsFromNow) => {
    const time = Date.now() / 1000 + secondsFromNow;
    utimesSync(join(folder, path), time, time);
  };
  setTime('dist/viewer/main.js', 60);

  return {
    touch: (path) => setTime(path, 120),
    remove: (path) => rmSync(join(folder, path), { recursive: true }),
    write: (path, json) => writeFileSync(join(folder, path), JSON.stringify(json)),

    async setUp(env) {
      const PATH = join(folder, 'bin') + delimiter + process.env.PATH;
      const options = { cwd: folder, env: { PATH, ...env } };
      const { code, stdout } = await execute(process.execPath, ['lib/build/setup.cjs'], options);
      return { code, commands: stdout.split('\n').filter(Boolean) };
    },
  };
}

describe('npm run setup', () => {
  const CASES = [
    ['does nothing if nothing has changed', () => {}, []],
    ['builds after an edit to the source', (clone) => clone.touch('lib/source.ts'), [BUILD]],
    ['builds if there is no build', (clone) => clone.remove('dist'), [BUILD]],
    ['builds again after a build for coverage', (clone) => clone.write('dist/blockspec.cjs.map', {}), [BUILD]],
    ['installs and builds if nothing is installed', (clone) => clone.remove('node_modules'), [INSTALL, BUILD]],
    ['installs if a package is missing', (clone) => clone.remove('node_modules/tool'), [INSTALL, BUILD]],
    [
      'installs if a package has another version',
      (clone) => clone.write('node_modules/.package-lock.json', { packages: listWith('0.9.0') }),
      [INSTALL, BUILD],
    ],
    [
      'installs if a dependency was edited',
      (clone) => clone.write('package.json', manifestWith('^2.0.0')),
      [INSTALL, BUILD],
    ],
  ];

  for (const [title, change, commands] of CASES) {
    it(title, async () => {
      const clone = readyClone();
      change(clone);
      expect(await clone.setUp()).to.deep.equal({ code: 0, commands });
    });
  }

  it('fails, and does not build, if the install fails', async () => {
    const clone = readyClone();
    clone.remove('node_modules');
    expect(await clone.setUp({ NPM_EXIT_CODE: '1' })).to.deep.equal({ code: 1, commands: [INSTALL] });
  });
});
