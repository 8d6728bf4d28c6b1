// The `blockspec` command. This file reads its arguments, and runs `init` or `report`.

import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { locateOutputs, OUTPUT_KINDS } from '../addons/report/writers/write.js';
import { warn } from '../support/stderr.js';
import { messageOf } from '../values/printing/error-text.js';
import { init } from './init/init.js';
import { checkMergeArguments, mergeReports } from './merge-reports.js';

const HELP = `Usage: blockspec init [--js]
       blockspec report FILE... [--html PATH] [--junit PATH] [--json PATH]
                                [--markdown PATH] [--gitlab] [--check]

init sets this folder up so that "npm test" runs a first spec. It
overwrites nothing but npm's placeholder for the test script.

  --js           JavaScript instead of TypeScript

report merges JSON reports, such as those of a sharded run, and writes the result.
A FILE may be a pattern, such as "shards/*.json".

  --html PATH    one self-contained page
  --junit PATH   JUnit XML
  --gitlab       name each test's file in the JUnit XML, as GitLab needs
  --json PATH    the merged JSON
  --markdown PATH
                 the specs as a document, unless only some tests ran
  --check        write a missing shard as a failure, and exit with 1 if anything
                 failed

  -h, --help     this text
  --version      blockspec's version

Exit code: 0 if the files were written; 1 if a file could not be read or written,
or with --check if anything failed; 2 for wrong usage.`;

const PATH_OPTION = { type: 'string' } as const;
const OPTIONS = {
  js: { type: 'boolean' },
  check: { type: 'boolean' },
  gitlab: { type: 'boolean' },
  html: PATH_OPTION,
  junit: PATH_OPTION,
  json: PATH_OPTION,
  markdown: PATH_OPTION,
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const EXIT_CODES = { success: 0, failure: 1, wrongUsage: 2 };

/** Returns whether it has succeeded. */
type Action = () => boolean;

/** Runs the `blockspec` command, and returns its exit code. */
export function runCommand(args: string[]): number {
  let action: Action;
  try {
    action = chooseAction(args);
  } catch (error) {
    warn(`${messageOf(error)}\nSee: blockspec --help`);
    return EXIT_CODES.wrongUsage;
  }

  try {
    return action() ? EXIT_CODES.success : EXIT_CODES.failure;
  } catch (error) {
    warn(messageOf(error));
    return EXIT_CODES.failure;
  }
}

/** Checks the arguments, and throws if they are wrong. Nothing is read or written until the action is called. */
function chooseAction(args: string[]): Action {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { help, version, js, check, gitlab, ...paths } = values;
  const [command, ...files] = positionals;
  if (help) return () => print(HELP);
  if (version) return () => print(readOwnVersion());

  if (command === 'init') {
    const hasReportArguments = files.length > 0 || check || gitlab || OUTPUT_KINDS.some((kind) => kind in paths);
    if (hasReportArguments) throw new Error('init takes only --js. Run it in the folder of your project.');
    const language = js ? 'js' : 'ts';
    return () => print(init(language));
  }

  if (command === 'report') {
    if (js) throw new Error('--js belongs to init.');
    const blankKind = OUTPUT_KINDS.find((kind) => paths[kind]?.trim() === '');
    if (blankKind) throw new Error(`--${blankKind} needs a path.`);
    const outputs = locateOutputs(paths, process.cwd());
    const request = { sources: files, outputs, isCheck: check === true, isForGitlab: gitlab === true };
    checkMergeArguments(request);
    return () => mergeReports(request);
  }

  const problem = command ? `There is no command "${command}".` : 'No command was given.';
  throw new Error(`${problem} There are "init" and "report"; tests are run with mocha.`);
}

function print(text: string): true {
  console.log(text);
  return true;
}

function readOwnVersion(): string {
  // This code runs from the bundle in dist/, so package.json is one folder up.
  const manifestUrl = new URL('../package.json', import.meta.url);
  const manifest = JSON.parse(readFileSync(manifestUrl, 'utf8')) as { version: string };
  return manifest.version;
}
