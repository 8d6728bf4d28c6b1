// Bare text is a string, and a string is truthy, though its writer may have meant code.

import { clip } from '../../values/printing/print.js';
import { isHash } from '../cell.js';
import type { DoubtData } from '../data-doubts.js';
import type { Cell } from './text-cells.js';

const AS_CODE = 'For the value, put it in ${...}.';
const COMMENT = [
  'a comment',
  /^\/\/|\s\/\/|^\/\*|\*\/$/,
  'A comment needs a line of its own that starts with "// ".',
] as const;
const LOOKS = [
  COMMENT,
  ['a list or an object', /^\[.*\]$|^\{.*\}$/s, AS_CODE],
  [
    'a number',
    /^[-+]?(?:0x[\da-f_]+|0b[01_]+|0o[0-7_]+|\d+(?:_\d+)+(?:\.\d+)?n?|\.\d+)$|^\+\d{1,4}(?:\.\d+)?$/i,
    AS_CODE,
  ],
  ['a boolean', /^(?:true|false)$/i, 'For the value, write it in lower case.'],
  ['quoted text', /^[“”„‘’`].*[“”‘’`]$/s, 'Only straight quotes enclose text.'],
] as const;

export function doubtCell({ text, value, form }: Cell, place: string, doubt: DoubtData): void {
  if (form === 'mixed') {
    const message = `${place}: ${clip(text, 60)} is text, since a \${value} keeps its type only alone in its cell. If text is meant, quote it.`;
    doubt('mixed cell', message);
  }
  if (form !== 'bare') return;
  if (typeof value === 'string') doubtLooks(LOOKS, text, place, doubt);
  else if (isHash(text))
    doubt(
      'hash',
      `${place}: ${text} is a number, but looks like an id. Quote it, or for the number put it in \${...}.`,
    );
}

export function doubtHeading({ text, form }: Cell, place: string, doubt: DoubtData): void {
  if (form === 'bare') doubtLooks([COMMENT], text, place, doubt);
}

function doubtLooks(looks: readonly (typeof LOOKS)[number][], text: string, place: string, doubt: DoubtData): void {
  const [what, , fix] = looks.find(([, pattern]) => pattern.test(text)) ?? [];
  if (what)
    doubt(
      what,
      `${place}: ${clip(text, 60)} is text, but looks like ${what === 'a comment' ? 'it has ' : ''}${what}. ${fix} If text is meant, quote it.`,
    );
}
