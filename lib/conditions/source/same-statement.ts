// Tells whether two places in a file, as it was typed, are in one statement.

import { perFile } from '../../context/source-files.js';
import type { SourcePosition } from '../../support/site.js';
import { asFunctionNode, type Node, parseProgram, walk } from './parse.js';

const programOf = perFile((text) => parseProgram(text, { hasTypes: true }));

/** Whether `other` is in the innermost statement around `position`. The body of an arrow function counts as a statement. */
export function isInSameStatement(position: SourcePosition, other: SourcePosition): boolean {
  if (position.file !== other.file) return false;
  const program = programOf(position.file);
  // A file with JSX cannot be parsed.
  if (!program) return position.line === other.line;

  let innermost = program;
  walk(program, (node) => {
    if (!encloses(node, position)) return false;
    if (node.type.endsWith('Statement') || node.type === 'VariableDeclaration') innermost = node;
    const fn = asFunctionNode(node);
    if (fn && encloses(fn.body, position)) innermost = fn.body;
    return true;
  });
  return encloses(innermost, other);
}

function encloses({ loc }: Node, { line, column }: SourcePosition): boolean {
  if (!loc) return false;
  // The parser counts columns from 0, and a stack trace from 1.
  const isAfterStart = line > loc.start.line || (line === loc.start.line && column > loc.start.column);
  const isBeforeEnd = line < loc.end.line || (line === loc.end.line && column <= loc.end.column);
  return isAfterStart && isBeforeEnd;
}
