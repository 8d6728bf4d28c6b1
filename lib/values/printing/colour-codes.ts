// oxlint-disable no-control-regex
import { speltOut } from '../../support/words.js';

const COLOUR = /\u001b\[[\d;:]*m/g;
const CONTROL = /\u001b\[[\d;:]*m|[\u0000-\u0008\u000b-\u001f\u007f-\u009f]/g;

/** Only a terminal can show them. */
export function withoutColours(text: string): string {
  return text.replace(COLOUR, '');
}

/** Spells out the control characters, except for line breaks, tabs and colours. */
export function tamed(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(CONTROL, (found) => (found.length > 1 ? found : speltOut(found)));
}
