// Starting Node and loading Mocha takes longer than most runs do. So most runs go to a "host", which is a process that
// runs Mocha's command again and again. This file chooses between a host and a new process.

import { environmentWith, execute, MOCHA_BIN } from '../workspace.js';
import { Host } from './host.js';

/** A variable that Node, Mocha or blockspec reads only as the process starts, such as NODE_OPTIONS or FORCE_COLOR. */
const START_UP_VARIABLE = /^(?:DEBUG|NODE_(?!PATH)|BLOCKSPEC_RECORD|\w*COLOR|TZ|LANG|LC_|TERM)/;

/** An option that acts on the whole process, such as --import=tsx or --watch. */
const START_UP_OPTION = /^--(?:import|loader|color|watch|inspect|enable|node-option|v8-)/;

/** Each of these changes for good how a process loads files. So a host serves only runs that require the same ones. */
const LOADERS = ['tsx', 'blockspec/esm', 'blockspec/plugin'];

const idleHosts = new Set();

/** Runs Mocha's command, and returns `{ code, stdout, stderr }`. `node` has the flags for Node itself. */
export function mochaCommand(args, { cwd, env, node = [], needsOwnProcess = false }) {
  const hasStartUpSetting =
    node.length > 0 ||
    args.some((arg) => START_UP_OPTION.test(arg)) ||
    Object.keys(env).some((name) => START_UP_VARIABLE.test(name));

  if (needsOwnProcess || hasStartUpSetting) {
    return execute(process.execPath, [...node, MOCHA_BIN, ...args], { cwd, env });
  }
  return runInHost({ args, cwd, env: environmentWith(env) });
}

async function runInHost(command) {
  const host = takeHostFor(command);
  const output = await host.run(command);

  const leftovers = host.leftovers();
  if (leftovers.length > 0) {
    host.stop();
    throw new Error(describeLeftovers(leftovers));
  }
  if (host.isAlive) idleHosts.add(host);
  return output;
}

function takeHostFor({ args, cwd, env }) {
  const loaders = LOADERS.filter((loader) => args.includes(loader));
  // Under --parallel the workers load the spec files, and the host loads only a module such as ./setup.mjs.
  const loadsFiles = !args.includes('--parallel') || args.some((arg) => arg.startsWith('./'));

  const isSuitable = (host) => {
    const hasSameLoaders = host.loaders.join() === loaders.join();
    // Node loads an ES module only once, so a host cannot load the files of one folder twice.
    const wouldLoadAgain = loadsFiles && host.loadedFolders.has(cwd);
    return hasSameLoaders && !wouldLoadAgain;
  };
  const host = [...idleHosts].find(isSuitable) ?? new Host(loaders, env);

  idleHosts.delete(host);
  if (loadsFiles) host.loadedFolders.add(cwd);
  return host;
}

function describeLeftovers(leftovers) {
  return [
    'This run of Mocha changed its process, which later runs would share:',
    ...leftovers.map((leftover) => `  - ${leftover}`),
    'Add { needsOwnProcess: true } to the options of the run.',
  ].join('\n');
}
