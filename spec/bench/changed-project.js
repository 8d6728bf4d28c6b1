// The TypeScript suite as a git repository, in which each spec has a source file of its own.

import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, git } from '../addons/changed/git-project.js';
import { workspace } from '../support/workspace.js';
import { WORKLOADS } from './workloads.js';

const SUITE = WORKLOADS.find(({ name }) => name === 'the TypeScript suite with the plugin').ours;

/** Returns the folder of a project with `count` source files, of which one has an edit that is not committed. */
export function changedProject(count) {
  const files = { 'package.json': SUITE['package.json'] };
  for (let index = 0; index < count; index++) {
    files[`service${index}.ts`] = SUITE['service.ts'];
    files[`${index}.spec.ts`] = SUITE[`${index % 100}.spec.ts`].replace('./service.js', `./service${index}.js`);
  }
  const folder = workspace(files);
  git(folder, 'init');
  commitAll(folder);
  appendFileSync(join(folder, 'service0.ts'), '\nexport const isEdited = true;\n');
  return folder;
}
