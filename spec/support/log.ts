import { appendFileSync } from 'node:fs';

/** For a fixture file: adds a value to the `log` of its run. The value travels as JSON. */
export function log(value: unknown): void {
  const channel = '';
  appendFileSync('log.jsonl', JSON.stringify([channel, value]) + '\n');
}
