import { fileURLToPath } from 'node:url';
import { errorKindOf } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { positionOf } from '../../support/site.js';
import { tracer } from '../../support/stderr.js';
import type { Failure } from './failure.js';

const OWN_URL = new URL('.', import.meta.url);
const OWN_PLACES = [OWN_URL.href, fileURLToPath(OWN_URL)];
const PLUMBING =
  /\.(?:next|throw) \(<anonymous>\)|new Promise \(<anonymous>\)|[( ]node:(?:internal|async_hooks)|[\\/]node_modules[\\/](?:mocha|chai|sinon|fast-check)[\\/]/;
const showsAll = tracer('stacks') !== undefined;

function isOwn(frame: string): boolean {
  return OWN_PLACES.some((place) => frame.includes(place));
}

function framesOf(error: unknown): string[] {
  const [stack, message] = [safeGet(error, 'stack'), safeGet(error, 'message')];
  if (typeof stack !== 'string') return [];
  const afterMessage = typeof message === 'string' ? stack.replace(message, '') : stack;
  return afterMessage.split('\n').filter((line) => /^\s+at /.test(line));
}

/** The line of the block that failed, and then the way from the user's code to where the error was made. */
export function stackFrames({ error, activity }: Failure): string[] {
  const origin = (errorKindOf(error) && safeGet(error, 'cause')) || error;
  const frames = framesOf(origin);
  const isOurFault = !errorKindOf(origin) && isOwn(frames[0] ?? '');
  const kept = showsAll || isOurFault ? frames : frames.filter((frame) => !isOwn(frame) && !PLUMBING.test(frame));
  const start = activity.site?.frame(activity.keyword);
  const typed = kept.map((frame) =>
    frame.replace(/\d+(?=\)?$)/, (column) => String(positionOf(frame)?.column ?? column)),
  );
  return [start, ...typed, activity.includedAt?.frame('include')].filter((frame) => frame !== undefined);
}
