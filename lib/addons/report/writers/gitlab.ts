// GitLab reads a test's file only from `<testcase file>`, and looks that path up from the root of the repository.

import { relative, resolve } from 'node:path';
import { withoutFakes } from '../../../support/built-ins.js';

/** Turns the path of a spec file in a report into the path that GitLab needs. */
export type GitlabPath = (file: string) => string;

/**
 * A report's paths are relative to `folder`, which may be a package deep in the repository. Call this at the start, since a
 * test may change the environment.
 */
export function gitlabPathsFrom(folder: string): GitlabPath {
  const repository = process.env['CI_PROJECT_DIR'] ?? '';
  return (file) => {
    const path = withoutFakes(() => relative(resolve(folder, repository), resolve(folder, file)));
    return path.replaceAll('\\', '/');
  };
}
