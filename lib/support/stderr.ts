import type createDebug from 'debug';
import { lazyModule } from './load.js';
/** Writes one of the library's own lines. The prototype's `write` gets past captureOutput() and any stub. */
export function warn(message: string, lead: string = ''): void {
  const { write } = Object.getPrototypeOf(process.stderr) as { write(text: string): unknown };
  write.call(process.stderr, `${lead}blockspec: ${message}\n`);
}

const debug = lazyModule<typeof createDebug>('debug');

type Trace = (format: string, ...values: unknown[]) => void;

/** `undefined` unless DEBUG asks for the topic, so that `trace?.(...)` does not even build its arguments. */
export function tracer(topic: string): Trace | undefined {
  if (!process.env['DEBUG']) return undefined;
  const trace = debug()(`blockspec:${topic}`);
  return trace.enabled ? trace : undefined;
}
