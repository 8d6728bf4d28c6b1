import type { Report } from '../../../model/report.js';
import { writeAtomically } from '../../../support/files/file-work.js';
import { warn } from '../../../support/stderr.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { toHtml } from './html.js';
import { toJunit } from './junit.js';
import { lackOf, toMarkdown } from './markdown.js';

const RENDERERS = {
  json: (report: Report): string => `${JSON.stringify(report)}\n`,
  html: toHtml,
  junit: toJunit,
  markdown: toMarkdown,
};

export type OutputKind = keyof typeof RENDERERS;
export const OUTPUT_KINDS = Object.keys(RENDERERS) as OutputKind[];
export type Outputs = Partial<Record<OutputKind, string | undefined>>;

/** Writes each report that is asked for, whole or not at all, and gives what went wrong. */
export function writeReports(report: Report, outputs: Outputs): string[] {
  const problems: string[] = [];
  for (const kind of OUTPUT_KINDS) {
    const path = outputs[kind];
    try {
      if (path === undefined) continue;
      const lack = kind === 'markdown' && lackOf(report, path);
      if (lack) warn(`${path} is left as it is, since ${lack}.`);
      else writeAtomically(path, RENDERERS[kind](report));
    } catch (error) {
      problems.push(`The ${kind} report could not be written to ${path}: ${messageOf(error)}`);
    }
  }
  return problems;
}

/** The problem if two reports would overwrite each other. */
export function clashIn(outputs: Outputs): string | undefined {
  const paths = OUTPUT_KINDS.flatMap((kind) => outputs[kind] ?? []);
  const twice = paths.find((path, index) => paths.indexOf(path) !== index);
  return twice && `Two reports would be written to ${twice}. Give each its own path.`;
}
