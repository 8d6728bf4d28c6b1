import type createDebug from 'debug';
import { lazily } from './load.js';

const debug = lazily<typeof createDebug>('debug');

type Trace = (format: string, ...values: unknown[]) => void;

/** `undefined` unless DEBUG asks for the topic, so that `trace?.(...)` does not even build its arguments. */
export function tracer(topic: string): Trace | undefined {
  if (!process.env['DEBUG']) return undefined;
  const trace = debug()(`blockspec:${topic}`);
  return trace.enabled ? trace : undefined;
}
