import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'chai';
import { copyOfSources, createProject, emptyFolder, succeed, yarnSettings } from '../support/install.js';
import { execute, repository } from '../support/workspace.js';

const readme = readFileSync(join(repository, 'README.md'), 'utf8');
const [firstCommands] = /(?<=```sh\n)[^]*?(?=```)/.exec(readme);
const [setUpLine, packLine, ...npmLines] = firstCommands.trim().split('\n');
const FAILING = "import { feature } from 'blockspec'; feature('red').expect(() => [7].pop() === 1);";

/** The README's commands for another package manager. They stand in one row of its table. */
function linesFor(manager) {
  const row = readme.split('\n').find((line) => line.startsWith(`| ${manager} `));
  return Array.from(row.matchAll(/`(.*?)`/g), ([, command]) => command);
}

describe('the README’s first commands', () => {
  let clone, oldTools, newTools;

  before(async () => {
    clone = await copyOfSources();
    oldTools = (await createProject(['npm@11'])).folder;
    // npm 12 does not run on Node 20.
    newTools = (await createProject(['node@22', 'npm@12', 'pnpm', '@yarnpkg/cli-dist@4'])).folder;
  });

  async function expectGreenThenRed(lines, tools, settings = {}) {
    const cwd = emptyFolder();
    const env = { PATH: join(tools, 'node_modules/.bin') + delimiter + process.env.PATH, ...settings };
    const shell = (commands) => {
      const script = commands.join('\n').replaceAll('/path/to/blockspec', clone);
      return execute('sh', ['-ec', script], { cwd, env, timeout: 400_000 });
    };
    const green = await shell(lines);
    expect(green.stdout, green.stderr)
      .to.match(/pushing a cup\s+2 passing/)
      .and.not.include('Install ');
    expect(green.code).to.equal(0);
    writeFileSync(join(cwd, 'test/red.spec.ts'), FAILING);
    const red = await shell([lines.at(-1)]);
    expect(red.stdout, red.stderr).to.match(/1 failing[^]*\b7 +false/);
    expect(red.code).to.equal(1);
  }

  it('are those of Getting started', () => {
    expect(readFileSync(join(repository, 'docs/guide/getting-started.md'), 'utf8')).to.include(firstCommands);
  });

  it('work with npm 11, also where it ignores scripts', () =>
    expectGreenThenRed([setUpLine, packLine, ...npmLines], oldTools, { npm_config_ignore_scripts: 'true' }));

  it('work with npm 12', () => expectGreenThenRed([setUpLine, packLine, ...npmLines], newTools));

  it('work with pnpm', () => expectGreenThenRed([setUpLine, packLine, ...linesFor('pnpm')], newTools));

  it('work with Yarn 4, under Plug’n’Play', async () => {
    const settings = await yarnSettings(newTools);
    await expectGreenThenRed([setUpLine, packLine, 'yarn init', ...linesFor('Yarn 4')], newTools, settings);
  });

  it('may be replaced by a git URL, with npm 11', async () => {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], [...identity, 'commit', '--no-verify', '-m', 'Copy']])
      await succeed('git', args, clone);
    const [install, ...rest] = npmLines;
    await expectGreenThenRed([install.replace(/\S+\.tgz/, 'git+file:///path/to/blockspec'), ...rest], oldTools);
  });
});
