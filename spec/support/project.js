// A project as a user has it: set up by `blockspec init`, and run by Mocha's own command.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { environmentWith, execute, MOCHA_BIN, modules, workspace } from './workspace.js';

const BLOCKSPEC_BIN = join(modules, 'blockspec/dist/cli.js');

// Mocha resolves --require from its own real folder, which is not beside the linked package.
const MOCHA_ENV = { NODE_PATH: modules };

/** A test that passed, in TAP, such as "ok 3 pushing a cup". The group is its title. */
const PASSED_IN_TAP = /^ok \d+ +(.*)/gm;

/** What a watch prints on stderr after each run. */
const END_OF_WATCH_RUN = 'waiting for changes';

/** The last of a run's stdout may come after that line of stderr, so a watch waits this many milliseconds more. */
const OUTPUT_DELAY = 150;

export class Project {
  constructor(files) {
    this.folder = workspace({ 'package.json': '{}', ...files });
  }

  read(name) {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  write(files) {
    const draft = `${this.folder}.draft`;
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.folder, name);
      mkdirSync(dirname(path), { recursive: true });
      // If the file were written in place, a watch would start one run when it is emptied, and another when it is filled.
      writeFileSync(draft, content);
      renameSync(draft, path);
    }
  }

  init(...args) {
    return execute(process.execPath, [BLOCKSPEC_BIN, 'init', ...args], { cwd: this.folder });
  }

  mocha(...args) {
    return execute(process.execPath, [MOCHA_BIN, ...args], { cwd: this.folder, env: MOCHA_ENV });
  }

  /** Runs Mocha, and returns the titles of the tests, other than those that `init` wrote. Throws unless the run is green. */
  async passes(...args) {
    const { code, stdout, stderr } = await this.mocha('--reporter=tap', ...args);
    if (code !== 0 || stderr) throw new Error(`Mocha exited with ${code}:\n${stdout}${stderr}`);
    const titles = Array.from(stdout.matchAll(PASSED_IN_TAP), ([, title]) => title);
    return titles.filter((title) => !title.startsWith('pushing'));
  }

  /** Starts a watch, and after each run writes the next object of files in `edits`. Returns the output of each run. */
  async watch(edits, args = [], env = MOCHA_ENV) {
    const options = { cwd: this.folder, env: environmentWith(env), detached: true, timeout: 90_000 };
    const child = spawn(process.execPath, [MOCHA_BIN, '--watch', ...args], options);
    const runs = [];
    let output = '';

    const finishRun = () => {
      const nextEdit = edits[runs.length];
      runs.push(output);
      output = '';
      if (nextEdit) this.write(nextEdit);
      else killWithWorkers(child);
    };
    const receive = (text) => {
      output += text;
      if (!output.includes(END_OF_WATCH_RUN)) return;
      output = output.replace(END_OF_WATCH_RUN, '');
      setTimeout(finishRun, OUTPUT_DELAY);
    };
    child.stdout.on('data', receive);
    child.stderr.on('data', receive);
    await once(child, 'close');

    if (runs.length <= edits.length) {
      const allOutput = [...runs, output].join('\n');
      throw new Error(`The watch stopped early:\n${allOutput}`);
    }
    return runs;
  }
}

/** A detached child leads a group of processes, and a negative id names that group. */
function killWithWorkers(child) {
  process.kill(-child.pid, 'SIGKILL');
}
