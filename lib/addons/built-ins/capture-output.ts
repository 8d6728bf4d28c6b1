import type { Extension } from '../../model/extension.js';

/** A character takes at most three bytes, so this many fit in an attachment with any heap. */
const MAX_OUTPUT_LENGTH = 5_000_000;

/**
 * Holds back what an iteration writes to stdout and stderr. If the iteration fails, that output is attached, and shown
 * with the failure.
 *
 * @example use(captureOutput());
 */
export function captureOutput(): Extension {
  return {
    name: 'captureOutput',
    async aroundIteration(iteration, proceed) {
      const stopFunctions = { stdout: startCapture(process.stdout), stderr: startCapture(process.stderr) };
      try {
        await proceed();
      } finally {
        for (const [streamName, stopCapture] of Object.entries(stopFunctions)) {
          const output = stopCapture();
          if (output && iteration.error) iteration.attach(streamName, endOf(output));
        }
      }
    },
  };
}

function endOf(output: string): string {
  return output.length > MAX_OUTPUT_LENGTH ? `…${output.slice(-MAX_OUTPUT_LENGTH)}` : output;
}

/** Replaces the stream's `write`. Returns a function that stops the capture and returns the captured text. */
function startCapture(stream: NodeJS.WriteStream): () => string {
  // A stream normally inherits `write`. So this descriptor exists only if other code has replaced `write` already.
  const earlierWrite = Object.getOwnPropertyDescriptor(stream, 'write');
  const chunks: Buffer[] = [];

  // The signature is `write(chunk, encoding?, callback?)`, and a callback may come without an encoding.
  stream.write = (chunk: string | Uint8Array, ...optionalArgs: unknown[]): boolean => {
    chunks.push(toBuffer(chunk, optionalArgs[0]));
    const callback = optionalArgs.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };

  return function stopCapture() {
    if (earlierWrite) Object.defineProperty(stream, 'write', earlierWrite);
    else Reflect.deleteProperty(stream, 'write');
    return Buffer.concat(chunks).toString();
  };
}

function toBuffer(chunk: string | Uint8Array, encodingArg: unknown): Buffer {
  if (typeof chunk !== 'string') return Buffer.from(chunk);
  const encoding = typeof encodingArg === 'string' ? (encodingArg as BufferEncoding) : 'utf8';
  return Buffer.from(chunk, encoding);
}
