import { expect } from 'chai';
import { withPrelude } from '../../support/run-mocha.js';
import { execute, MOCHA_BIN, modules, workspace } from '../../support/workspace.js';

const SELECTION = 'a.spec.mjs --at=a.spec.mjs:1';

/** Runs Mocha as a user would, and then the command that the run prints. */
async function runAndRerun(files, args, env) {
  const cwd = workspace(files);
  const options = { cwd, env: { NODE_PATH: modules } };
  const run = await execute(process.execPath, [MOCHA_BIN, '--reporter', 'blockspec/reporter', ...args], {
    cwd,
    env: { ...options.env, ...env },
  });
  const command = /^ +Rerun: (.*)/m.exec(run.stdout)?.[1];
  expect(command, run.stdout + run.stderr).to.be.a('string');
  const line = `${command.replace('npx mocha', `"${process.execPath}" "${MOCHA_BIN}"`)} --reporter json`;
  const { stdout } = await execute('sh', ['-c', line], options);
  return { command, run, failures: JSON.parse(stdout).failures.map(({ err }) => err.message) };
}

describe('the rerun command of a known bug that no longer fails', () => {
  for (const [what, chain, rowSuffix] of [
    ['a table', "feature('f').failing().where([{ n: 1 }, { n: 2 }])", ''],
    ['a rollup', "feature('f').failing().rollup().where([{ n: 1 }, { n: 2 }])", ''],
    ['one row', "feature('f').where([{ n: 1 }, row({ n: 2 }, { failing: true })])", '#1'],
  ])
    it(`fails again for ${what}`, async () => {
      const files = { 'a.spec.mjs': withPrelude(`${chain}.expect(({ n }) => n > 0);`) };
      const { command, failures } = await runAndRerun(files, ['a.spec.mjs']);
      expect(command).to.equal(`npx mocha ${SELECTION}${rowSuffix}`);
      expect(failures.join()).to.include('This is marked as failing');
    });
});

describe('the rerun command of a file whose name starts with a dash', () => {
  it('names the file so that Mocha does not take it for an option', async () => {
    const files = { '-a.spec.mjs': withPrelude("feature('f').expect(() => assert.fail('again'));") };
    const { command, failures } = await runAndRerun(files, ['./-a.spec.mjs']);
    expect(command).to.include('npx mocha ./-a.spec.mjs ');
    expect(failures.join()).to.include('again');
  });
});

describe('the rerun command of a run with a Node flag', () => {
  /** The test's message says which modules were loaded before it, and in which order. */
  const FILES = {
    'a.spec.mjs': withPrelude("feature('f').expect(() => assert.fail(`loaded ${globalThis.loaded}.`));"),
    'flag.mjs': "(globalThis.loaded ??= []).push('flag');",
    'one.cjs': "(globalThis.loaded ??= []).push('one');",
    'two.cjs': "(globalThis.loaded ??= []).push('two');",
  };
  const CONFIG = { import: './flag.mjs', require: ['./one.cjs'], timeout: 90_000, exit: true, color: false };
  const { import: _flag, ...CONFIG_WITHOUT_FLAG } = CONFIG;
  const mocharc = (options) => ({ '.mocharc.json': JSON.stringify(options) });

  /** Returns the options of the command, once the command has failed just as the run did. */
  async function optionsOfCommand(files, args, env) {
    const { command, run, failures } = await runAndRerun({ ...FILES, ...files }, args, env);
    const [message] = /loaded flag[\w,]*\./.exec(run.stdout);
    expect(failures).to.have.length(1);
    expect(failures[0]).to.include(message);
    return command.replace('npx mocha', '').replace(SELECTION, '').trim().replaceAll(' ./', '=./');
  }

  for (const [what, files, args, options] of [
    ['a .mocharc', mocharc(CONFIG), ['a.spec.mjs'], ''],
    ['a .mocharc with spec files', mocharc({ ...CONFIG, spec: '*.spec.mjs', bail: true }), [], ''],
    ['node-option', mocharc({ ...CONFIG_WITHOUT_FLAG, 'node-option': ['import=./flag.mjs'] }), ['a.spec.mjs'], ''],
    ['package.json', { 'package.json': JSON.stringify({ mocha: CONFIG }) }, ['a.spec.mjs'], ''],
    [
      'a .mocharc, and keeps what was typed',
      mocharc(CONFIG_WITHOUT_FLAG),
      ['--import=./flag.mjs', '--require', './two.cjs', 'a.spec.mjs'],
      '--import=./flag.mjs --require=./two.cjs',
    ],
  ])
    it(`leaves out the options of ${what}`, async () => {
      expect(await optionsOfCommand(files, args)).to.equal(options);
    });

  const WITHOUT_CONFIG = ['--no-config', '--import=./flag.mjs', 'a.spec.mjs'];
  for (const [when, files, args, env] of [
    ['the run did not use the .mocharc', mocharc(CONFIG), WITHOUT_CONFIG],
    ['the run did not use the spec files of the .mocharc', mocharc({ spec: 'two.cjs' }), WITHOUT_CONFIG],
    [
      'the run used another file',
      { ...mocharc(CONFIG), 'other.json': JSON.stringify({ ...CONFIG, require: ['./two.cjs'] }) },
      ['--config', 'other.json', 'a.spec.mjs'],
    ],
    ['the .mocharc selects tests', mocharc({ ...CONFIG, fgrep: 'f' }), ['a.spec.mjs']],
    ['the .mocharc is a script', { '.mocharc.cjs': 'module.exports = {};' }, WITHOUT_CONFIG],
    ['MOCHA_OPTIONS is set', mocharc(CONFIG), ['a.spec.mjs'], { MOCHA_OPTIONS: '--require=./two.cjs' }],
    [
      'a test has changed the working folder',
      { ...mocharc(CONFIG), 'a.spec.mjs': `${FILES['a.spec.mjs']} before(() => process.chdir('..'));` },
      ['a.spec.mjs'],
    ],
    [
      'the run did not use the node-option of the .mocharc',
      mocharc({ 'node-option': ['no-warnings'] }),
      ['--no-deprecation', ...WITHOUT_CONFIG],
    ],
  ])
    it(`has every option, and --no-config, if ${when}`, async () => {
      expect(await optionsOfCommand(files, args, env))
        .to.include('--no-config')
        .and.include('--import=./flag.mjs');
    });
});
