import { fork } from 'node:child_process';
import { join } from 'node:path';
import { environmentWith, execute, modules } from './workspace.js';

const BIN = join(modules, 'mocha/bin/mocha.js');
const END_MARK = '<end of the run>';
/** What Node, Mocha or blockspec reads only as it starts. */
const AT_START =
  /^(?:DEBUG|NODE_(?!PATH)|BLOCKSPEC_RECORD|\w*COLOR|TZ|LANG|LC_|TERM|--(?:import|loader|color|watch|inspect|enable|node-option|v8-))/;
/** What belongs to the process, and so would reach a later run. */
const LASTING =
  /(?<![.\w])(?:configure|listen|use|should)\(|\bconfigureGlobal\(|\bchai\w*\.(?:use|config)|\b(?:Object|Array|Module)\.prototype\.\w+ = |require\('mocha'\)|\bprocess\.(?:on|once)\(/;

const idle = [];

class Host {
  /** Node loads an ES module only once, so a host takes only one run in each folder. */
  folders = new Set();
  #child;

  constructor(hasPlugin, env) {
    this.hasPlugin = hasPlugin;
    this.#child = fork(new URL('mocha-host.js', import.meta.url), [BIN, END_MARK], { env, execArgv: [], silent: true });
  }

  /** A run that ends the process gives its result all the same. */
  run(args, cwd, env) {
    const child = this.#child;
    const output = { stdout: '', stderr: '' };
    const keepAlive = (method) =>
      [child, child.channel, child.stdin, child.stdout, child.stderr].forEach((one) => one?.[method]());
    keepAlive('ref');
    return new Promise((resolve) => {
      const timer = setTimeout(() => child.kill(), 110_000);
      const finish = ({ code, isClean }) => {
        clearTimeout(timer);
        for (const emitter of [child.stdout, child.stderr]) emitter.removeAllListeners('data');
        child.removeAllListeners('close');
        keepAlive('unref');
        if (isClean) idle.push(this);
        else child.kill();
        resolve({ code, stdout: output.stdout.split(END_MARK)[0], stderr: output.stderr.split(END_MARK)[0] });
      };
      for (const name of Object.keys(output)) {
        child[name].setEncoding('utf8').on('data', (text) => {
          output[name] += text;
          if (Object.values(output).every((all) => all.endsWith(`}${END_MARK}`)))
            finish(JSON.parse(output.stdout.split(END_MARK)[1]));
        });
      }
      child.on('close', (code, signal) => finish({ code: code ?? signal }));
      child.send({ args, cwd, env });
    });
  }
}

/** Runs Mocha's command, in a process that has run it before unless that could change the result. `sources` are the texts of its files. */
export function mochaCommand(args, { cwd, env, node = [], sources, isFresh }) {
  const isParallel = args.includes('--parallel');
  const loadsFiles = !isParallel || args.some((arg) => arg.startsWith('./'));
  const needsOwnProcess =
    isFresh ||
    node.length > 0 ||
    [...Object.keys(env), ...args].some((name) => AT_START.test(name)) ||
    (loadsFiles && sources.some((source) => LASTING.test(source)));

  if (needsOwnProcess) return execute(process.execPath, [...node, BIN, ...args], { cwd, env });

  const hasPlugin = args.includes('blockspec/plugin') || sources.some((source) => source.includes('blockspec/plugin'));
  const position = idle.findIndex((host) => host.hasPlugin === hasPlugin && !(loadsFiles && host.folders.has(cwd)));
  const [host] = position === -1 ? [new Host(hasPlugin, environmentWith(env))] : idle.splice(position, 1);
  if (loadsFiles) host.folders.add(cwd);

  return host.run(args, cwd, environmentWith(env));
}
