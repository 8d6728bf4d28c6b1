import type { Extension } from '../../model/extension.js';

/** Takes over a stream's `write`, and gives the function that hands it back with what was written. */
function capture(stream: NodeJS.WriteStream): () => string {
  const own = Object.getOwnPropertyDescriptor(stream, 'write');
  const chunks: Buffer[] = [];
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const [encoding, callback] = [rest[0], rest.at(-1)];
    chunks.push(
      typeof chunk === 'string'
        ? Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8')
        : Buffer.from(chunk),
    );
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };
  return () => {
    if (own) Object.defineProperty(stream, 'write', own);
    else Reflect.deleteProperty(stream, 'write');
    return Buffer.concat(chunks).toString();
  };
}

/**
 * Holds back what an iteration writes to stdout and stderr. If it fails, that is attached, and shown with the failure.
 *
 * @example use(captureOutput());
 */
export function captureOutput(): Extension {
  return {
    name: 'captureOutput',
    async aroundIteration(iteration, proceed) {
      const releases = { stdout: capture(process.stdout), stderr: capture(process.stderr) };
      try {
        await proceed();
      } finally {
        for (const [name, release] of Object.entries(releases)) {
          const output = release();
          if (output && iteration.error) iteration.attach(name, output);
        }
      }
    },
  };
}
