// `blockspec report` reads JSON reports, merges them into one, and writes that in the formats that were asked for.

import { resolve } from 'node:path';
import { merge } from '../addons/report/assemble.js';
import { missingShards } from '../addons/report/queries.js';
import { readReport } from '../addons/report/read.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from '../addons/report/writers/write.js';
import type { Report, Totals } from '../model/report.js';
import { formatList, formatNumber, pluralize } from '../support/words.js';

interface Input {
  readonly file: string;
  readonly report: Report;
}

/** Throws if the arguments are wrong. It reads no file. */
export function checkMergeArguments(files: readonly string[], outputs: Outputs): void {
  if (files.length === 0) throw new Error('Name at least one JSON report.');
  const hasOutput = OUTPUT_KINDS.some((kind) => outputs[kind]);
  if (!hasOutput) throw new Error('Say what to write, with --html, --junit or --json, or with --markdown.');
  const repeatedFile = findRepeatedFile(files);
  if (repeatedFile) throw new Error(`${repeatedFile} is named twice, so its tests would count twice.`);
  const clash = clashIn(outputs);
  if (clash) throw new Error(clash);
}

export function mergeReports(files: readonly string[], outputs: Outputs): void {
  const inputs = files.map((file) => ({ file, report: readReport(file) }));
  checkNoShardRepeats(inputs);
  const merged = merge(inputs.map(({ report }) => report));

  const missing = missingShards(merged);
  if (missing.length > 0)
    console.error(`blockspec: The report is incomplete, as it lacks shard ${formatList(missing)}.`);
  const problems = writeReports(merged, outputs);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  console.log(describeTotals(merged.totals));
}

/** Two paths may be spelt differently, and still name one file. */
function findRepeatedFile(files: readonly string[]): string | undefined {
  const seenPaths = new Set<string>();
  for (const file of files) {
    const absolutePath = resolve(file);
    if (seenPaths.has(absolutePath)) return file;
    seenPaths.add(absolutePath);
  }
  return undefined;
}

function checkNoShardRepeats(inputs: readonly Input[]): void {
  const filesByShard = new Map<string, string>();
  for (const { file, report } of inputs) {
    for (const shard of report.shards) {
      const earlierFile = filesByShard.get(shard);
      if (earlierFile !== undefined)
        throw new Error(`${earlierFile} and ${file} both hold shard ${shard}. Leave one out.`);
      filesByShard.set(shard, file);
    }
  }
}

function describeTotals({ tests, passed, failed, skipped }: Totals): string {
  return `${pluralize(tests, 'test')}: ${formatNumber(passed)} passed, ${formatNumber(failed)} failed, ${formatNumber(skipped)} skipped`;
}
