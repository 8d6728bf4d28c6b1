import type createDebug from 'debug';
import { escapeGithubCommands } from './github-commands.js';
import { lazyModule } from './load.js';

/** Writes `blockspec: ` and the message to stderr. `lead` is written first. For example, `'\n'` adds a blank line. */
export function warn(message: string, lead: string = ''): void {
  // The `write` of the prototype gets past captureOutput() and any stub.
  const { write } = Object.getPrototypeOf(process.stderr) as { write(text: string): unknown };
  write.call(process.stderr, escapeGithubCommands(`${lead}blockspec: ${message}\n`));
}

const loadDebug = lazyModule<typeof createDebug>('debug');

type Trace = (format: string, ...values: unknown[]) => void;

/**
 * Returns a logger for `DEBUG=blockspec:<topic>`, or `undefined` if DEBUG does not ask for the topic. Call it as
 * `trace?.(...)`, so that the arguments are not even built while the topic is off.
 */
export function tracer(topic: string): Trace | undefined {
  if (!process.env['DEBUG']) return undefined;
  const createLogger = loadDebug();
  const trace = createLogger(`blockspec:${topic}`);
  return trace.enabled ? trace : undefined;
}
