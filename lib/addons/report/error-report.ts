import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stringified } from '../../mocha/internals/base-reporter.js';
import type { ErrorReport } from '../../model/report.js';
import { safeGet } from '../../support/objects.js';
import { nameOf } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';

/** Relative to the working folder, so that a report reads the same from any machine. */
function shortFrame(frame: string): string {
  const folder = process.cwd() + sep;
  return frame.trim().replace(pathToFileURL(folder).href, '').replace(folder, '');
}

export function reportError(error: unknown): ErrorReport {
  const [message, stack, actual, expected] = ['message', 'stack', 'actual', 'expected'].map((key) =>
    safeGet(error, key),
  );
  const text = typeof message === 'string' ? message : show(message ?? error);
  const frames =
    typeof stack === 'string'
      ? stack
          .replace(text, '')
          .split('\n')
          .filter((line) => /^\s+at (?!.*node:)/.test(line))
      : [];
  // By Mocha's own rule for a diff. Most reporters have made text of both sides by now.
  const [one, other] = [actual, expected].map((side) => Object.prototype.toString.call(side));
  const asText = (side: unknown): string => (typeof side === 'string' ? side : stringified(side));
  const sides = one === other &&
    expected !== undefined &&
    safeGet(error, 'showDiff') !== false && { actual: asText(actual), expected: asText(expected) };
  // A worker loses an error's name, unless it is enumerable, so the stack is asked first.
  const name = (typeof stack === 'string' && /^(\w+)(?: \[\w+\])?(?::|\n)/.exec(stack)?.[1]) || nameOf(error);
  return { name, message: text, stack: frames.map(shortFrame).join('\n') || undefined, ...sides };
}
