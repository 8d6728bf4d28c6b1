// Reads tables and data files in the tests' own process, and catches the doubts about them.

import { join } from 'node:path';
import { fromFile } from 'blockspec';
import sinon from 'sinon';
import { workspace } from './workspace.js';

/** blockspec writes past a stub on `process.stderr` itself, so this stubs the stream's prototype. */
function stubStderr() {
  return sinon.stub(Object.getPrototypeOf(process.stderr), 'write');
}

/** Calls `action` with strict on. Outside an iteration, a doubt is then thrown. */
export function inStrictMode(action) {
  const write = stubStderr();
  process.env.BLOCKSPEC_STRICT = '1';
  try {
    return action();
  } finally {
    write.restore();
    delete process.env.BLOCKSPEC_STRICT;
  }
}

/** Writes a file with this content, and returns `{ rows, doubts }` from reading it with `fromFile`. */
export function readWithDoubts(name, content, options) {
  const folder = workspace({ [name]: content });
  const featureInfo = { name: 'the feature', file: join(folder, 'any.spec.js') };

  const write = stubStderr();
  try {
    const readRows = fromFile(name, options);
    const rows = readRows(featureInfo);
    const doubts = write.args.map(([text]) => String(text));
    return { rows, doubts };
  } finally {
    write.restore();
  }
}

/** Returns the rows of a file with this content, and throws if there is a doubt about it. */
export function read(name, content, options) {
  const { rows, doubts } = readWithDoubts(name, content, options);
  if (doubts.length > 0) throw new Error(`An unwanted doubt: ${doubts.join('')}`);
  return rows;
}
