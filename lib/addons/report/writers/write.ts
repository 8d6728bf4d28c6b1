import { resolve } from 'node:path';
import type { Report } from '../../../model/report.js';
import { withoutFakes } from '../../../support/built-ins.js';
import { type Destination, destinationOf, discardFile, writeTo } from '../../../support/files/destination.js';
import { warn } from '../../../support/stderr.js';
import { isNonBlankString } from '../../../values/check-options.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { toHtml } from './html.js';
import { type JunitOptions, toJunit } from './junit.js';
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
export type OutputPaths = Partial<Record<OutputKind, string | undefined>>;

/** One report that is to be written. */
export interface Output {
  readonly kind: OutputKind;
  /** The path as the user typed it. */
  readonly name: string;
  readonly destination: Destination;
}

/** Finds where each path leads from `folder`. */
export function locateOutputs(paths: OutputPaths, folder: string): Output[] {
  const outputs: Output[] = [];
  for (const kind of OUTPUT_KINDS) {
    const name = paths[kind];
    if (name === undefined || !isNonBlankString(name)) continue;
    const absolutePath = withoutFakes(() => resolve(folder, name));
    outputs.push({ kind, name, destination: destinationOf(absolutePath) });
  }
  return outputs;
}

/** The Markdown document shows no results, so it is neither green nor red. */
export function showsResults({ kind }: Output): boolean {
  return kind !== 'markdown';
}

/** Removes the files that show results. The Markdown document stays, even if another report was given its path by mistake. */
export function discardResults(outputs: readonly Output[]): void {
  const documentPath = outputs.find((output) => !showsResults(output))?.destination.path;
  for (const { destination } of outputs) {
    if (destination.path !== documentPath) discardFile(destination);
  }
}

/** Writes a file whole or not at all. Returns a message if it could not be written. */
export function writeReport(
  report: Report,
  { kind, name, destination }: Output,
  options: JunitOptions,
): string | undefined {
  try {
    const reason = kind === 'markdown' ? reasonNotToOverwrite(report, destination) : undefined;
    if (reason) warn(`${name} is left as it is, since ${reason}.`);
    else writeTo(destination, RENDERERS[kind](report, options));
    return undefined;
  } catch (error) {
    return `The ${kind} report could not be written to ${name}: ${messageOf(error)}`;
  }
}

/** Returns a message if two reports have the same destination, and so would overwrite each other. */
export function clashIn(outputs: readonly Output[]): string | undefined {
  const paths = outputs.map(({ destination }) => destination.path);
  const repeated = outputs.find(({ destination }, index) => paths.indexOf(destination.path) !== index);
  if (!repeated) return undefined;
  return `Two reports would be written to ${repeated.name}. Give each its own path.`;
}
