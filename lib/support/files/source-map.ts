import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { tryOr } from '../functions.js';
import { exists, readText } from './file-work.js';

export interface SourceMap {
  /** Each is a URL. */
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[];
  readonly sourceRoot?: string;
}

/** The map that a compiler left in `code`, or beside it. */
export function sourceMapOf(code: string, file: string): SourceMap | undefined {
  const at = code.lastIndexOf('//# sourceMappingURL=');
  const link = at === -1 ? undefined : /=(.*\S)\s*$/.exec(code.slice(at))?.[1];
  if (!link) return undefined;
  try {
    const isInline = link.startsWith('data:');
    const place = isInline ? file : fileURLToPath(urlOf(link, file));
    const text = isInline ? Buffer.from(link.slice(link.indexOf(',') + 1), 'base64').toString() : readText(place);
    const { sourceRoot, ...map } = JSON.parse(text) as SourceMap;
    const root = sourceRoot?.replace(/(?<=[^\\/])$/, '/') ?? '';
    return { ...map, sources: map.sources.map((source) => urlOf(root + source, place)) };
  } catch {
    // Without it, a stack points into the compiled text, as it would have anyway.
    return undefined;
  }
}

/** A map should name its files by URL, but most compilers write a path, in which `#` and `%` mean nothing special. */
function urlOf(name: string, from: string): string {
  // One letter is a Windows drive.
  if (!isAbsolute(name) && /^[a-z][\w+.-]+:\//i.test(name)) return name;
  const paths = [name, tryOr(() => decodeURIComponent(name), name)].map((one) => resolve(dirname(from), one));
  return pathToFileURL(paths.find(exists) ?? (paths[0] as string)).href;
}
