import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/workspace.js';

export const read = (...path) => readFileSync(join(repository, ...path), 'utf8');

function pagesIn(folder) {
  const names = readdirSync(join(repository, folder)).filter((name) => name.endsWith('.md'));
  return names.map((name) => `${folder}/${name}`);
}

export const pages = ['README.md', ...['docs', 'docs/guide', 'docs/reference'].flatMap(pagesIn)];
