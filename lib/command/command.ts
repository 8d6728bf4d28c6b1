import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { OUTPUT_KINDS } from '../addons/report/writers/write.js';
import { messageOf } from '../values/printing/error-text.js';
import { init } from './init/init.js';
import { checkMerge, mergeReports } from './merge-reports.js';

const HELP = `Usage: blockspec init [--js]
       blockspec report FILE... [--html PATH] [--junit PATH] [--json PATH]
                                [--markdown PATH]

init sets this folder up so that "npm test" runs a first spec. It
overwrites nothing but npm's placeholder for the test script.

  --js           JavaScript instead of TypeScript

report merges JSON reports, such as those of a sharded run, and writes the result.

  --html PATH    one self-contained page
  --junit PATH   JUnit XML
  --json PATH    the merged JSON
  --markdown PATH
                 the specs as a document, unless only some tests ran

  -h, --help     this text
  --version      blockspec's version

Exit code: 0 if the files were written, whatever a report's tests did; 1 if a file
could not be read or written; 2 for wrong usage.`;

const PATH = { type: 'string' } as const;
const OPTIONS = {
  js: { type: 'boolean' },
  html: PATH,
  junit: PATH,
  json: PATH,
  markdown: PATH,
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

/** Runs the `blockspec` command, and gives its exit code. */
export function runCommand(args: string[]): number {
  let work: (() => void) | undefined;
  try {
    work = workFor(args);
    work();
    return 0;
  } catch (error) {
    console.error(`blockspec: ${messageOf(error)}${work ? '' : '\nSee: blockspec --help'}`);
    return work ? 1 : 2;
  }
}

/** Throws for wrong usage. */
function workFor(args: string[]): () => void {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { help, version, js, ...outputs } = values;
  const [command, ...files] = positionals;
  if (help) return () => console.log(HELP);
  if (version) {
    const manifest = new URL('../package.json', import.meta.url);
    return () => console.log((JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version);
  }
  if (command === 'init') {
    if (files.length > 0 || OUTPUT_KINDS.some((kind) => kind in outputs))
      throw new Error('init takes only --js. Run it in the folder of your project.');
    return () => console.log(init(js ? 'js' : 'ts'));
  }
  if (command !== 'report') {
    const fault = command ? `There is no command "${command}".` : 'No command was given.';
    throw new Error(`${fault} There are "init" and "report"; tests are run with mocha.`);
  }
  if (js) throw new Error('--js belongs to init.');
  checkMerge(files, outputs);
  return () => mergeReports(files, outputs);
}
