import { join } from 'node:path';
import { fromFile } from 'blockspec';
import sinon from 'sinon';
import { workspace } from './workspace.js';

const muteStderr = () => sinon.stub(Object.getPrototypeOf(process.stderr), 'write');

/** Outside an iteration, a strict doubt is thrown. */
export function inStrictMode(action) {
  const write = muteStderr();
  process.env.BLOCKSPEC_STRICT = '1';
  try {
    return action();
  } finally {
    write.restore();
    delete process.env.BLOCKSPEC_STRICT;
  }
}

/** The rows of a file with this content, and the doubts about it. */
export function readWithDoubts(name, content, options) {
  const write = muteStderr();
  try {
    const rows = fromFile(
      name,
      options,
    )({ name: 'the feature', file: join(workspace({ [name]: content }), 'any.spec.js') });
    return { rows, doubts: write.args.map(([text]) => String(text)) };
  } finally {
    write.restore();
  }
}

/** The rows of a file about which there must be no doubt. */
export function read(name, content, options) {
  const { rows, doubts } = readWithDoubts(name, content, options);
  if (doubts.length > 0) throw new Error(`An unwanted doubt: ${doubts.join('')}`);
  return rows;
}
