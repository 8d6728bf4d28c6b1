// Finds where the snapshots of a spec file are stored.

import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { perFile } from '../../context/source-files.js';
import { exists } from '../../support/files/file-system.js';
import { sourceMapOf } from '../../support/files/source-map.js';

const JAVASCRIPT_EXTENSION = /\.[cm]?js$/;
const ANY_EXTENSION = /\.\w+$/;

export interface SnapshotPaths {
  /** Where snapshots are written. For a compiled spec, this path is beside the spec's source file. */
  readonly path: string;
  /** A compiled spec may also have older snapshots here, beside the compiled file. */
  readonly pathBesideCompiled?: string;
}

export function snapshotPathsOf(specFile: string): SnapshotPaths {
  const sourceFile = JAVASCRIPT_EXTENSION.test(specFile) ? sourceFileOf(specFile) : undefined;
  if (sourceFile === undefined) return { path: snapshotPathBeside(specFile) };
  return { path: snapshotPathBeside(sourceFile), pathBesideCompiled: snapshotPathBeside(specFile) };
}

export function hasSnapshotFile(specFile: string): boolean {
  const { path, pathBesideCompiled } = snapshotPathsOf(specFile);
  return exists(path) || (pathBesideCompiled !== undefined && exists(pathBesideCompiled));
}

export function snapshotFolderOf(file: string): string {
  return join(dirname(file), '__snapshots__');
}

function snapshotPathBeside(file: string): string {
  return join(snapshotFolderOf(file), `${basename(file)}.snap`);
}

/** Returns the file from which a spec was compiled, if the spec's source map shows which one that is. */
const sourceFileOf = perFile((text, compiledFile) => {
  const urls = sourceMapOf(text, compiledFile)?.sources ?? [];
  let candidates = urls.map((url) => fileURLToPath(url));
  // A bundle has many sources. The spec is the one with the same name as the bundle.
  if (candidates.length > 1) candidates = candidates.filter((source) => stemOf(source) === stemOf(compiledFile));

  const [source] = candidates;
  if (source === undefined || candidates.length > 1) return undefined;
  return source !== compiledFile && exists(source) ? source : undefined;
});

/** Returns `cart.spec` for `test/cart.spec.ts`. */
function stemOf(path: string): string {
  return basename(path).replace(ANY_EXTENSION, '');
}
