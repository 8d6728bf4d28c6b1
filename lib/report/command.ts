import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../text/error-text.js';
import { counted, grouped, listed } from '../text/words.js';
import { merge } from './assemble.js';
import { missingShards, type Report } from './model.js';
import { readReport } from './read.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from './write.js';

const HELP = `Usage: blockspec report FILE... [--html PATH] [--junit PATH] [--json PATH]

Merges JSON reports, such as those of a sharded run, and writes the result.

  --html PATH    one self-contained page
  --junit PATH   JUnit XML
  --json PATH    the merged JSON
  -h, --help     this text
  --version      blockspec's version

Exit code: 0 if the reports were written, whatever their tests did; 1 if a file
could not be read or written; 2 for wrong usage.`;

const PATH = { type: 'string' } as const;
const OPTIONS = {
  html: PATH,
  junit: PATH,
  json: PATH,
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

/** Runs the `blockspec` command, and gives its exit code. */
export function runCommand(args: string[]): number {
  let request: { files: string[]; outputs: Outputs } | undefined;
  try {
    request = readArguments(args);
    return request ? mergeFiles(request.files, request.outputs) : 0;
  } catch (error) {
    console.error(`blockspec: ${messageOf(error)}${request ? '' : '\nSee: blockspec --help'}`);
    return request ? 1 : 2;
  }
}

function readArguments(args: string[]): { files: string[]; outputs: Outputs } | undefined {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help || values.version) {
    const manifest = new URL('../package.json', import.meta.url);
    console.log(values.help ? HELP : (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version);
    return undefined;
  }
  const [command, ...files] = positionals;
  if (command !== 'report')
    throw new Error(
      `${command ? `There is no command "${command}".` : 'No command was given.'} The only one is "report"; tests are run with mocha.`,
    );
  if (files.length === 0) throw new Error('Name at least one JSON report.');
  if (OUTPUT_KINDS.every((kind) => !values[kind]))
    throw new Error('Say what to write, with --html, --junit or --json.');
  const twice = files.find((file, index) => files.findIndex((other) => resolve(other) === resolve(file)) !== index);
  const clash = twice ? `${twice} is named twice, so its tests would count twice.` : clashIn(values);
  if (clash) throw new Error(clash);
  return { files, outputs: values };
}

function mergeFiles(files: readonly string[], outputs: Outputs): number {
  const reports = files.map(readReport);
  checkShards(reports, files);
  const report = merge(reports);
  const missing = missingShards(report);
  if (missing.length > 0) console.error(`blockspec: The report is incomplete, as it lacks shard ${listed(missing)}.`);
  const complaints = writeReports(report, outputs);
  if (complaints.length > 0) throw new Error(complaints.join('\n'));
  const { tests, passed, failed, skipped } = report.totals;
  console.log(
    `${counted(tests, 'test')}: ${grouped(passed)} passed, ${grouped(failed)} failed, ${grouped(skipped)} skipped`,
  );
  return 0;
}

function checkShards(reports: readonly Report[], files: readonly string[]): void {
  const owners = new Map<string, string | undefined>();
  for (const [index, { shards }] of reports.entries()) {
    for (const shard of shards) {
      if (owners.has(shard))
        throw new Error(`${owners.get(shard)} and ${files[index]} both hold shard ${shard}. Leave one out.`);
      owners.set(shard, files[index]);
    }
  }
}
