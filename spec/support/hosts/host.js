// The tests' side of a host. The host's own side is host-process.js.

import { fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MOCHA_BIN, TIME_LIMIT, workspace } from '../workspace.js';

const HOST_PROCESS = new URL('host-process.js', import.meta.url);

/** After a run, the host writes this mark, the exit code and the mark again, to both stdout and stderr. */
const END_MARK = '<end of the run>';

export class Host {
  /** The folders from which this host has loaded files. */
  loadedFolders = new Set();
  isAlive = true;
  #child;
  #leftoversFile;

  constructor(loaders, env) {
    const folder = workspace({
      // The host imports packages through this file, to get the same copies as the specs in a workspace.
      'importer.mjs': 'export const importPackage = (name) => import(name);',
      'leftovers.txt': '',
    });
    this.loaders = loaders;
    this.#leftoversFile = join(folder, 'leftovers.txt');

    const settings = {
      mochaBin: MOCHA_BIN,
      endMark: END_MARK,
      loaders,
      importerFile: join(folder, 'importer.mjs'),
      leftoversFile: this.#leftoversFile,
    };
    this.#child = fork(HOST_PROCESS, [JSON.stringify(settings)], { env, execArgv: [], silent: true });
    this.#child.on('exit', () => {
      this.isAlive = false;
    });
  }

  /** Runs `{ args, cwd, env }`, and returns `{ code, stdout, stderr }`, also if the run ends the process. */
  async run(command) {
    const timer = setTimeout(() => this.stop(), TIME_LIMIT);
    for (const handle of this.#handles()) handle.ref();

    const ended = this.#collectOutput();
    this.#child.send(command);
    const output = await ended;

    // An idle host must not keep the tests' own process alive.
    for (const handle of this.#handles()) handle.unref();
    clearTimeout(timer);
    return output;
  }

  /** The lasting changes that the host has noticed, each as a phrase. */
  leftovers() {
    const lines = readFileSync(this.#leftoversFile, 'utf8').split('\n').filter(Boolean);
    return [...new Set(lines)];
  }

  stop() {
    this.#child.kill();
  }

  #handles() {
    const child = this.#child;
    return [child, child.channel, child.stdin, child.stdout, child.stderr].filter(Boolean);
  }

  #collectOutput() {
    const child = this.#child;
    const received = { stdout: '', stderr: '' };

    return new Promise((resolve) => {
      const finish = (code) => {
        child.stdout.removeAllListeners('data');
        child.stderr.removeAllListeners('data');
        child.removeAllListeners('close');
        const [stdout] = received.stdout.split(END_MARK);
        const [stderr] = received.stderr.split(END_MARK);
        resolve({ code, stdout, stderr });
      };

      for (const stream of ['stdout', 'stderr']) {
        child[stream].setEncoding('utf8').on('data', (text) => {
          received[stream] += text;
          if (isComplete(received.stdout) && isComplete(received.stderr)) finish(exitCodeIn(received.stdout));
        });
      }
      child.on('close', (code, signal) => finish(code ?? signal));
    });
  }
}

function isComplete(text) {
  return text.endsWith(END_MARK) && text.split(END_MARK).length === 3;
}

function exitCodeIn(text) {
  return Number(text.split(END_MARK)[1]);
}
