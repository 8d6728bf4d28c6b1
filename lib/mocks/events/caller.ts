import { Site } from '../../support/site.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { Replacements } from '../doubles/replacements.js';

const errorReplacements = new Replacements(Error);

function describeFirstFrame(_error: unknown, [frame]: NodeJS.CallSite[]): string | undefined {
  return frame && `${frame.getFileName()}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
}

/**
 * The place in the code that is calling `callee`. The text is the same for each call from that place, even if a test or a
 * library changes how stacks are printed.
 */
export function callerOf(callee: AnyFunction): string | undefined {
  errorReplacements.tryReplace('prepareStackTrace', 'method', { value: describeFirstFrame, writable: true });
  try {
    const { stack } = new Site(callee);
    return typeof stack === 'string' ? stack : undefined;
  } finally {
    errorReplacements.undo('prepareStackTrace');
  }
}
