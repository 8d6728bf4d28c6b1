import { lazyModule } from '../../support/load.js';

const stringWidth = lazyModule<{ default: (text: string) => number }>('./packages/string-width.cjs');

/** Matches a text of only printable ASCII characters and `…`, each of which takes one column. */
const ONLY_SINGLE_WIDTH = /^[ -~…]*$/;

/** Returns the number of columns that `text` takes in a terminal. The package is loaded only for a text that needs it. */
export function widthOf(text: string): number {
  return ONLY_SINGLE_WIDTH.test(text) ? text.length : stringWidth().default(text);
}
