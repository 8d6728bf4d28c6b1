// A project as a user has it: set up by `blockspec init`, and run by Mocha's own command.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { environmentWith, execute, modules, workspace } from './workspace.js';

const MOCHA = join(modules, 'mocha/bin/mocha.js');
// Mocha resolves --require from its own real folder, which is not beside the linked package.
const env = { NODE_PATH: modules };

export class Project {
  constructor(files) {
    this.folder = workspace({ 'package.json': '{}', ...files });
  }

  read(name) {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      // A watch would start one run for an emptied file, and another for its content.
      writeFileSync(`${this.folder}.draft`, content);
      renameSync(`${this.folder}.draft`, join(this.folder, name));
    }
  }

  init(...args) {
    return execute(process.execPath, [join(modules, 'blockspec/dist/cli.js'), 'init', ...args], { cwd: this.folder });
  }

  mocha(...args) {
    return execute(process.execPath, [MOCHA, ...args], { cwd: this.folder, env });
  }

  /** The titles of the tests that ran, other than those that `init` wrote. It throws unless the run is green. */
  async passes(...args) {
    const { code, stdout, stderr } = await this.mocha('--reporter=tap', ...args);
    if (code !== 0 || stderr) throw new Error(`Mocha exited with ${code}:\n${stdout}${stderr}`);
    const titles = Array.from(stdout.matchAll(/^ok \d+ +(.*)/gm), ([, title]) => title);
    return titles.filter((title) => !title.startsWith('pushing'));
  }

  /** Starts a watch, writes each set of files once a run has ended, and returns the output of each run. */
  async watch(edits, args = []) {
    const options = { cwd: this.folder, env: environmentWith(env), detached: true, timeout: 90_000 };
    const child = spawn(process.execPath, [MOCHA, '--watch', ...args], options);
    const runs = [];
    let output = '';
    const hear = (text) => {
      output += text;
      if (!output.includes('waiting for changes')) return;
      // The last of the standard output may come after this line of the error output.
      output = output.replace('waiting for changes', '');
      setTimeout(() => {
        runs.push(output);
        output = '';
        if (runs.length <= edits.length) this.write(edits[runs.length - 1]);
        else process.kill(-child.pid, 'SIGKILL');
      }, 150);
    };
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    await once(child, 'close');
    if (runs.length <= edits.length) throw new Error(`The watch stopped early:\n${[...runs, output].join('\n')}`);
    return runs;
  }
}
