import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as blockspec from 'blockspec';
import { expect } from 'chai';
import { mochaCommand } from './hosts.js';
import { modules, workspace } from './workspace.js';

const REPORTER = fileURLToPath(new URL('results-reporter.cjs', import.meta.url));
export const PARALLEL = ['--parallel', '--jobs', '2'];
/** The tag for a title, if its tests only repeat under --parallel what others show serially. `npm test` leaves them out. */
export const tagFor = (args) => (args.includes('--parallel') ? ' @workers' : '');
export const PLUGIN = ['--require', 'blockspec/plugin'];

/**
 * The text of a file. A function stands for its body, which may use blockspec's names, `expect`, `assert`, `sinon`,
 * `sleep(ms)`, `never()` and `log(value)`. The body's first line is line 2.
 */
export function sourceOf(content, channel = '') {
  if (typeof content !== 'function') return content;
  const body = String(content).replace(/^[^{]*\{|\}$/g, '');
  return withPrelude(body, channel);
}

export function withPrelude(body, channel = '') {
  const prelude = [
    `import { ${Object.keys(blockspec).join(', ')} } from 'blockspec';`,
    "import { expect } from 'chai'; import assert from 'node:assert'; import * as fs from 'node:fs';",
    /\bsinon\./.test(body) ? "import sinon from 'sinon';" : '',
    "import { setTimeout as sleep } from 'node:timers/promises'; const never = () => new Promise(() => {});",
    `const log = (value) => fs.appendFileSync('log.jsonl', JSON.stringify(['${channel}', value]) + '\\n');`,
  ];
  return prelude.join(' ') + body;
}

/** Runs real Mocha on a spec, or on an object of files, of which those named `*spec.*` are specs. `cwd` is that of an earlier run. */
export async function runMocha(content, { args = [], env, reporter = REPORTER, node, isFresh, cwd: earlier } = {}) {
  const given = typeof content === 'object' ? content : { 'spec.mjs': content };
  const cwd =
    earlier ?? workspace(Object.fromEntries(Object.entries(given).map(([name, file]) => [name, sourceOf(file)])));
  for (const name of earlier ? ['log.jsonl', 'results.json'] : []) rmSync(join(cwd, name), { force: true });
  const specs = Object.keys(given).filter((name) => /spec\.[cm]?[jt]s$/.test(name));
  const command = [...('.mocharc.json' in given ? [] : ['--no-config']), '--reporter', reporter, ...args, ...specs];
  // Mocha resolves --require and --reporter from its own real folder, which is not beside the linked package.
  const output = await mochaCommand(command, {
    cwd,
    env: { NODE_PATH: modules, ...env },
    node,
    isFresh,
    sources: sourcesIn(cwd),
  });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const readIfThere = (name) => (existsSync(join(cwd, name)) ? read(name) : '');
  const entries = readIfThere('log.jsonl')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return new Run({ ...output, cwd, read, entries }, JSON.parse(readIfThere('results.json') || '[]'));
}

function sourcesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.[cm]?[jt]s$|mocharc/.test(path));
  return paths.map((path) => readFileSync(join(folder, path), 'utf8'));
}

class Run {
  constructor(facts, results) {
    Object.assign(this, facts);
    this.results = results;
    this.tests = results.filter(({ type }) => type !== 'hook');
    this.hooks = results.filter(({ type }) => type === 'hook');
    this.states = this.tests.map(({ state }) => state);
    this.titles = this.tests.map(({ title }) => title);
    this.errors = results.flatMap(({ error }) => error ?? []);
    this.messages = this.errors.map(({ message }) => message);
    this.doubts = Array.from(this.stderr.matchAll(/^blockspec: (\S+:\d+: .*)/gm), ([, doubt]) => doubt);
    this.log = this.entries.map(([, value]) => value);
  }

  /** The error of the one failure that there must be. */
  get error() {
    expect(this.errors, `failures; ${this.stderr}`).to.have.length(1);
    expect(this.code, this.stderr).to.be.above(0);
    return this.errors[0];
  }

  get message() {
    return this.error.message;
  }

  /** The message up to the trail of blocks. */
  get cause() {
    return causeOf(this.message);
  }

  /** Exactly `count` tests, all passed, and nothing else failed. */
  expectGreen(count = 1) {
    expect(this.messages.join('\n\n')).to.equal('');
    expect(this.states, this.stderr).to.deep.equal(Array(count).fill('passed'));
    expect(this.code, this.stderr).to.equal(0);
    return this;
  }

  /** One line on stderr for each pattern, in order. */
  expectDoubts(...patterns) {
    expect(this.doubts, this.doubts.join('\n')).to.have.length(patterns.length);
    for (const [index, pattern] of patterns.entries()) expectText(this.doubts[index], pattern);
    return this;
  }

  /** One failure for each pattern, in order, and no test that passed. */
  expectRed(...patterns) {
    expect(this.states, this.messages.join('\n\n') + this.stderr).to.deep.equal(patterns.map(() => 'failed'));
    for (const [index, pattern] of patterns.entries()) expectText(this.messages[index], pattern);
    expect(this.code, this.stderr).to.be.above(0);
    return this;
  }
}

function expectText(text, pattern) {
  expect(text).to[typeof pattern === 'string' ? 'include' : 'match'](pattern);
}

export function causeOf(message) {
  return message.split(/\n\n(?:Blocks:|Declared at )/)[0];
}

/** Checks for `scenario`. Those for a green run want one test, unless they are given the number first. */
export const doubted =
  (...given) =>
  (run) => {
    const [count, ...patterns] = typeof given[0] === 'number' ? given : [1, ...given];
    return run.expectGreen(count).expectDoubts(...patterns);
  };
export const green = doubted();
export const allGreen = (count) => doubted(count);
export const red =
  (...patterns) =>
  (run) =>
    run.expectRed(...patterns);

/**
 * Gives `scenario(title, spec, check)`, which declares a test. The specs of all these tests run in one Mocha process,
 * each in a file of its own, so they must leave no global listener behind.
 */
export function scenarios({ files = {}, extension = 'mjs', ...options } = {}) {
  const specs = {};
  let running;
  return (title, content, check) => {
    const folder = `s${String(Object.keys(specs).length).padStart(3, '0')}`;
    specs[`${folder}/spec.${extension}`] =
      typeof content === 'string' ? withPrelude(content, folder) : sourceOf(content, folder);
    it(title, async () => {
      const whole = await (running ??= runMocha({ ...files, ...specs }, options));
      expect(whole.results, whole.stderr).not.to.have.length(0);
      expect(whole.hooks.filter(({ file }) => !file)).to.deep.equal([]);
      // A failure at the very end shows only in the exit code, and must not hide behind those of the other specs.
      expect([whole.code, whole.stderr.match(/.*Failed in code that.*/g)]).to.deep.equal([
        Math.min(whole.errors.length, 255),
        null,
      ]);
      const own = whole.results.filter(({ file }) => file?.includes(`/${folder}/`));
      const entries = whole.entries.filter(([channel]) => channel === folder);
      const stderr = whole.stderr.replaceAll(`${folder}/`, '').replace(/^blockspec: s\d{3}\/.*\n/gm, '');
      const code = own.filter(({ error }) => error).length;
      await check(new Run({ stderr, entries, code }, JSON.parse(JSON.stringify(own).replaceAll(`${folder}/`, ''))));
    });
  };
}

/** As `scenarios`, but each is run without the plugin and with it. */
export function scenariosBothWays() {
  const [plain, recorded] = [scenarios(), scenarios({ args: PLUGIN })];
  return (title, ...rest) => {
    plain(title, ...rest);
    recorded(`${title}, with the plugin`, ...rest);
  };
}

/** A template's text without its common indent and outer blank lines. */
export function text(strings, ...values) {
  const lines = String.raw(strings, ...values)
    .replaceAll('\\`', '`')
    .replace(/^\n|\n *$/g, '')
    .split('\n');
  const margin = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(margin)).join('\n');
}
