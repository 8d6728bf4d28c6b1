// start.ts is outside the bundle. Through this file, it uses the bundle's one listener for the exit.

import { atExit } from '../context/exit.js';
import { withoutFakes } from '../support/built-ins.js';

/** Runs `action` as the process exits, past any fakes that a test has left. */
export function beforeExit(action: () => void): void {
  atExit(() => withoutFakes(action));
}
