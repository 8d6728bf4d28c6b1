// The modules that load before any spec file, and so can affect all of them.

import { dirname, join, resolve } from 'node:path';
import type { UpcomingRun } from '../../mocha/add-on.js';
import { toArray } from '../../support/collections.js';
import { exists } from '../../support/files/file-system.js';

const PRELOAD_FLAGS = ['--require', '-r', '--import', '--loader', '--experimental-loader'];
const MOCHARC_MODULES = ['.mocharc.cjs', '.mocharc.js', '.mocharc.mjs'];

/** Each is an absolute path, or what an import in the start folder would say. */
export function setupModulesOf({ mochaOptions, folder }: UpcomingRun): string[] {
  const ofMocha = ['require', 'file'].flatMap((option) => toArray(mochaOptions[option])).map(String);
  const names = [...ofMocha, ...nodeFlagValues(PRELOAD_FLAGS), ...flagValues(process.argv, ['--config'])];
  const specifiers = names.map((name) => {
    // Mocha takes `test/setup` for a path if there is such a file, and otherwise for a package.
    const path = resolve(folder, name);
    return exists(path) || exists(`${path}.js`) ? path : name;
  });
  return [...specifiers, ...mocharcModulesFrom(folder)];
}

/** The values that Node has got for these flags, on its command line or in NODE_OPTIONS. */
export function nodeFlagValues(flags: readonly string[]): string[] {
  const words = process.env['NODE_OPTIONS']?.match(/(?:[^\s"]|"[^"]*")+/g) ?? [];
  const unquoted = words.map((word) => word.replaceAll('"', ''));
  return flagValues([...process.execArgv, ...unquoted], flags);
}

function flagValues(args: readonly string[], flags: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    if (flags.includes(arg)) return args[index + 1] ?? [];
    const flag = flags.find((name) => arg.startsWith(`${name}=`));
    return flag === undefined ? [] : arg.slice(flag.length + 1);
  });
}

function mocharcModulesFrom(folder: string): string[] {
  const files = MOCHARC_MODULES.map((name) => join(folder, name)).filter(exists);
  const parent = dirname(folder);
  return files.length > 0 || parent === folder ? files : mocharcModulesFrom(parent);
}
