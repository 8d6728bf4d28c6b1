import type { Report } from '../../../model/report.js';
import { writeAtomically } from '../../../support/files/file-system.js';
import { warn } from '../../../support/stderr.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { toHtml } from './html.js';
import { toJunit } from './junit.js';
import { reasonNotToOverwrite } from './markdown-guard.js';
import { toMarkdown } from './markdown.js';

const RENDERERS = {
  json: (report: Report): string => `${JSON.stringify(report)}\n`,
  html: toHtml,
  junit: toJunit,
  markdown: toMarkdown,
};

export type OutputKind = keyof typeof RENDERERS;
export const OUTPUT_KINDS = Object.keys(RENDERERS) as OutputKind[];
/** The path of each kind of report that is to be written. */
export type Outputs = Partial<Record<OutputKind, string | undefined>>;

/** Writes each file whole or not at all. Returns a message for each file that could not be written. */
export function writeReports(report: Report, outputs: Outputs): string[] {
  const problems: string[] = [];
  for (const kind of OUTPUT_KINDS) {
    const path = outputs[kind];
    if (path === undefined) continue;
    try {
      writeReport(report, kind, path);
    } catch (error) {
      problems.push(`The ${kind} report could not be written to ${path}: ${messageOf(error)}`);
    }
  }
  return problems;
}

function writeReport(report: Report, kind: OutputKind, path: string): void {
  const reason = kind === 'markdown' ? reasonNotToOverwrite(report, path) : undefined;
  if (reason) {
    warn(`${path} is left as it is, since ${reason}.`);
    return;
  }
  const render = RENDERERS[kind];
  writeAtomically(path, render(report));
}

/** Returns a message if two reports have the same path, and so would overwrite each other. */
export function clashIn(outputs: Outputs): string | undefined {
  const paths = OUTPUT_KINDS.map((kind) => outputs[kind]).filter((path) => path !== undefined);
  const repeatedPath = paths.find((path, index) => paths.indexOf(path) !== index);
  if (!repeatedPath) return undefined;
  return `Two reports would be written to ${repeatedPath}. Give each its own path.`;
}
