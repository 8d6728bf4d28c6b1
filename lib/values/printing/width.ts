import { lazyModule } from '../../support/load.js';

const stringWidth = lazyModule<{ default: (text: string) => number }>('./packages/string-width.cjs');

/** The columns that `text` takes in a terminal. */
export function widthOf(text: string): number {
  return /^[ -~…]*$/.test(text) ? text.length : stringWidth().default(text);
}
