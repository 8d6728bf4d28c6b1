import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const caches = new Map<string, string | undefined>();

/** Our folder in the nearest `node_modules`, since anyone can write to the temporary folder. */
export function cacheAbove(folder: string): string | undefined {
  if (!caches.has(folder)) {
    const [modules, parent] = [join(folder, 'node_modules'), dirname(folder)];
    const above = (): string | undefined => (parent === folder ? undefined : cacheAbove(parent));
    caches.set(folder, existsSync(modules) ? join(modules, '.cache', 'blockspec') : above());
  }
  return caches.get(folder);
}

/** No reader, and no crash, finds half of the file. */
export function writeWhole(path: string, content: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
