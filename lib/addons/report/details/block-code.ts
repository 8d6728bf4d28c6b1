// A report shows a block that has no label by its code. This file reads that code from the spec files.

import { chainsIn, type Link } from '../../../conditions/source/chains.js';
import type { SuiteReport } from '../../../model/report.js';
import type { SourcePosition } from '../../../support/site.js';
import { clip } from '../../../values/printing/print.js';
import { commonIndentOf } from '../indentation.js';
import type { FeatureDetails } from '../notes/suite-note.js';

const MAX_CODE_LENGTH = 1000;
const BLOCK_KEYWORDS = ['given', 'when', 'then', 'expect', 'and', 'cleanup'];

/** Sets the `lastLine` of `feature`, and its `code` if any was found. */
export function addBlockCode(feature: SuiteReport, { blockPositions, lastLine }: FeatureDetails): void {
  feature.lastLine = lastLine;
  const codeOfBlocks = blockPositions.map((position) => (position ? codeOfBlockAt(position) : ''));
  if (codeOfBlocks.some((code) => code !== '')) feature.code = codeOfBlocks;
}

function codeOfBlockAt(position: SourcePosition): string {
  const call = findBlockCall(position);
  if (!call) return '';
  return clip(dedent(call.code), MAX_CODE_LENGTH);
}

/**
 * One line may hold several blocks, and a source map may shift the column. So the nearest call on the line is taken.
 */
function findBlockCall({ file, line, column }: SourcePosition): Link | undefined {
  const isBlockOnLine = (call: Link): boolean => call.line === line && BLOCK_KEYWORDS.includes(call.name);
  const distanceTo = (call: Link): number => Math.abs(call.column - column);
  const chains = chainsIn(file) ?? [];
  const calls = chains.flatMap((chain) => chain.links.filter(isBlockOnLine));
  return calls.toSorted((a, b) => distanceTo(a) - distanceTo(b))[0];
}

/** The code starts in the middle of a source line, so only its later lines have indentation to remove. */
function dedent(code: string): string {
  const [firstLine = '', ...laterLines] = code.split(/\r?\n/);
  const indent = commonIndentOf(laterLines);
  return [firstLine, ...laterLines.map((line) => line.slice(indent))].join('\n');
}
