// Runs the files in spec/mocha/fixtures/ending/ as a terminal would, in a group of processes that a signal can be sent to.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { environmentWith, MOCHA_BIN, modules, repository, workspace } from './workspace.js';

const FIXTURES = join(repository, 'spec/mocha/fixtures/ending');
const TIME_LIMIT = 60_000;

const MOCHA_ARGS = [
  '--no-config',
  '--require=blockspec/plugin',
  '--require=./setup.mjs',
  '--reporter=blockspec/reporter',
  '--reporter-option=json=out/report.json,junit=out/junit.xml,html=out/report.html,github=true',
];

export class EndingRun {
  output = '';
  #child;
  #closed;
  #isClosed = false;

  /** `launcher` is a command that runs Mocha, such as nyc. `parent` is the folder in which to make the run's own. */
  constructor({ specs = ['a', 'b'], args = [], env = {}, files = {}, launcher = [], parent }) {
    const specFiles = specs.map((name) => [
      `${name}.spec.mjs`,
      `import { declareFile } from './features.mjs';\ndeclareFile('${name}');`,
    ]);
    const fixtures = ['setup.mjs', 'features.mjs'].map((name) => [name, readFileSync(join(FIXTURES, name), 'utf8')]);
    this.folder = workspace({ 'log.jsonl': '', ...Object.fromEntries([...fixtures, ...specFiles]), ...files }, parent);

    const packages = parent ? join(parent, 'node_modules') : modules;
    const mocha = parent ? join(packages, 'mocha/bin/mocha.js') : MOCHA_BIN;
    const github = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(this.folder, 'summary.md') };
    const [command, ...commandArgs] = [...launcher, process.execPath, mocha, ...MOCHA_ARGS, ...args, '*.spec.mjs'];
    this.#child = spawn(command, commandArgs, {
      cwd: this.folder,
      env: environmentWith({ NODE_PATH: packages, ...github, ...env }),
      detached: true,
    });
    this.#closed = once(this.#child, 'close').then(() => (this.#isClosed = true));
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream.on('data', (text) => (this.output += text));
  }

  /** What the fixtures have logged, each entry as `{ event, subject, pid }`. */
  get log() {
    const lines = this.read('log.jsonl').split('\n').filter(Boolean);
    return lines.map((line) => JSON.parse(line));
  }

  count(event) {
    return this.log.filter((entry) => entry.event === event).length;
  }

  /** Returns `undefined` if there is no such file. */
  read(name) {
    const path = join(this.folder, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }

  async until(isReady) {
    const deadline = Date.now() + TIME_LIMIT;
    while (!isReady()) {
      const isHopeless = this.#isClosed || Date.now() > deadline;
      if (isHopeless) throw new Error(`The run did not get that far:\n${this.output}`);
      await sleep(20);
    }
  }

  /** A terminal sends its signals to every process of the group. */
  signalAll(signal) {
    process.kill(-this.#child.pid, signal);
  }

  signalMain(signal) {
    this.#child.kill(signal);
  }

  /** Returns the exit code, or the name of the signal that killed the process. */
  async exitCode() {
    await this.until(() => this.#child.exitCode !== null || this.#child.signalCode !== null);
    await Promise.race([this.#closed, sleep(2000, undefined, { ref: false })]);
    return this.#child.exitCode ?? this.#child.signalCode;
  }

  /** The processes that have logged something, or that a resource started, and that still run a moment later. */
  async survivors() {
    const deadline = Date.now() + 3000;
    while (this.#livePids().length > 0 && Date.now() < deadline) await sleep(20);
    return this.#livePids();
  }

  /** Ends whatever is left, so that a failing test leaves nothing behind either. */
  killAll() {
    for (const pid of this.#livePids()) process.kill(pid, 'SIGKILL');
    this.#child.kill('SIGKILL');
  }

  #livePids() {
    const pids = this.log.flatMap(({ event, subject, pid }) => (event === 'server started' ? [subject, pid] : [pid]));
    return [...new Set(pids)].filter(isRunning);
  }
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may collect an orphan that has ended. Linux then shows it with the state Z.
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
