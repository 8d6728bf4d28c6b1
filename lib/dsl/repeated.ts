import { processWide } from '../support/process-wide.js';

const firsts = processWide('declarations', () => new Map<string, { readonly value: unknown }>());
/** Not shared: each copy of this module counts its own calls. */
const counts = new Map<string, number>();

/** The calls that led here, back to the top level of the module that is loading. */
function callPath(callee: (...args: never[]) => unknown): string {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  // tsx wraps a CommonJS module in one more function.
  const frames = String(holder.stack)
    .replace(/(\n +at <anonymous>.*)\n +at Object\.<anonymous>.*/, '$1')
    .split('\n')
    .slice(1);
  const end = frames.findIndex((frame) => frame.includes('node:'));
  return frames
    .slice(0, end === -1 ? undefined : end)
    .map((frame) => /([^\\/]*[\\/][^\\/]*:\d+):\d+\)?$/.exec(frame)?.[1])
    .join();
}

/**
 * Under tsx, a module is loaded once as CommonJS and once as an ES module if specs of both kinds import it, each time
 * with its own copy of this library. What the second load declares again must not be started or heard twice.
 */
export function unlessRepeated<T>(callee: (...args: never[]) => unknown, declare: () => T): T {
  const path = callPath(callee);
  const count = counts.get(path) ?? 0;
  const key = `${count} ${path}`;
  const first = firsts.get(key) ?? { value: declare() };
  counts.set(path, count + 1);
  firsts.set(key, first);
  return first.value as T;
}
