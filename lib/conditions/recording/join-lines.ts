// Puts an expression that spans several lines on one line, as a formatter would write it, and without its comments.
//
//   items // all of them
//     .includes(               becomes      items.includes(first)
//       first,
//     )

import type { Range } from '../diagram/printed-condition.js';

/**
 * Matches a gap: a line break with the spaces around it, and with a comma before it if there is one. The gap is captured.
 * The first alternative matches a whole template literal, so that the line breaks inside a template are left alone.
 */
const TEMPLATE_OR_GAP = /`(?:[^`\\]|\\[^])*`|(,?\s*\n\s*)/g;
/** Matches text that starts with `.name` or `?.name`, but not with `...rest`. */
const STARTS_WITH_MEMBER = /^\??\.(?!\.)/;

interface SourceFile {
  readonly text: string;
  readonly comments: readonly Range[];
}

export interface JoinedLine {
  readonly text: string;
  /** Converts an offset in the file to an offset in `text`. */
  offsetOf(fileOffset: number): number;
}

export function joinLines(file: SourceFile, range: Range): JoinedLine {
  const code = textWithoutComments(file, range);
  const shortenedGaps: { end: number; removedLength: number }[] = [];

  const text = code.replace(TEMPLATE_OR_GAP, (match, gap: string | undefined, start: number) => {
    if (gap === undefined) return match;
    const end = start + gap.length;
    const replacement = replacementFor(gap, code.slice(0, start), code.slice(end));
    shortenedGaps.push({ end, removedLength: gap.length - replacement.length });
    return replacement;
  });

  function offsetOf(fileOffset: number): number {
    const codeOffset = fileOffset - range.start;
    let offset = codeOffset;
    for (const { end, removedLength } of shortenedGaps) {
      if (end <= codeOffset) offset -= removedLength;
    }
    return offset;
  }

  return { text, offsetOf };
}

/** Overwrites each comment with as many line breaks as it has characters. So no offset moves, and the comment becomes a gap. */
function textWithoutComments({ text, comments }: SourceFile, range: Range): string {
  let code = text.slice(range.start, range.end);
  for (const comment of comments) {
    const isInRange = range.start <= comment.start && comment.end <= range.end;
    if (!isInRange) continue;
    const before = code.slice(0, comment.start - range.start);
    const after = code.slice(comment.end - range.start);
    code = before + '\n'.repeat(comment.end - comment.start) + after;
  }
  return code;
}

function replacementFor(gap: string, textBefore: string, textAfter: string): string {
  const followsOpeningBracket = textBefore.endsWith('(') || textBefore.endsWith('[');
  const precedesClosingBracket = textAfter.startsWith(')') || textAfter.startsWith(']');
  const endsList = precedesClosingBracket || textAfter.startsWith('}');

  const comma = gap.startsWith(',') && !endsList ? ',' : '';
  const needsSpace = !followsOpeningBracket && !precedesClosingBracket && !STARTS_WITH_MEMBER.test(textAfter);
  return needsSpace ? `${comma} ` : comma;
}
