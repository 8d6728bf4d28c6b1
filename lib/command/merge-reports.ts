import { resolve } from 'node:path';
import { merge } from '../addons/report/assemble.js';
import { missingShards } from '../addons/report/queries.js';
import { readReport } from '../addons/report/read.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from '../addons/report/writers/write.js';
import type { Report } from '../model/report.js';
import { counted, grouped, listed } from '../support/words.js';

/** Throws for wrong usage. */
export function checkMerge(files: readonly string[], outputs: Outputs): void {
  if (files.length === 0) throw new Error('Name at least one JSON report.');
  if (OUTPUT_KINDS.every((kind) => !outputs[kind]))
    throw new Error('Say what to write, with --html, --junit or --json, or with --markdown.');
  const twice = files.find((file, index) => files.findIndex((other) => resolve(other) === resolve(file)) !== index);
  const clash = twice ? `${twice} is named twice, so its tests would count twice.` : clashIn(outputs);
  if (clash) throw new Error(clash);
}

export function mergeReports(files: readonly string[], outputs: Outputs): void {
  const reports = files.map(readReport);
  checkShards(reports, files);
  const report = merge(reports);
  const missing = missingShards(report);
  if (missing.length > 0) console.error(`blockspec: The report is incomplete, as it lacks shard ${listed(missing)}.`);
  const problems = writeReports(report, outputs);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  const { tests, passed, failed, skipped } = report.totals;
  console.log(
    `${counted(tests, 'test')}: ${grouped(passed)} passed, ${grouped(failed)} failed, ${grouped(skipped)} skipped`,
  );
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
