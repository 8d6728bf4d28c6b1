import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { tryOr } from '../functions.js';
import { exists, readText } from './file-system.js';

export interface SourceMap {
  /** The URLs of the original files. */
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[];
  readonly sourceRoot?: string;
}

/** Captures `a.js.map` from `//# sourceMappingURL=a.js.map`, if only white space follows. */
const LINK_AT_END = /=(.*\S)\s*$/;
/**
 * Matches the start of `file:///a.ts` or `webpack://a.ts`. The scheme must have at least two characters, as `C:/` is a
 * Windows drive.
 */
const URL_SCHEME = /^[a-z][\w+.-]+:\//i;

/** Returns the source map that a compiler left in `code`, or in a file that `code` names. */
export function sourceMapOf(code: string, file: string): SourceMap | undefined {
  const commentStart = code.lastIndexOf('//# sourceMappingURL=');
  if (commentStart === -1) return undefined;
  const link = LINK_AT_END.exec(code.slice(commentStart))?.[1];
  if (!link) return undefined;
  try {
    if (link.startsWith('data:')) return parseMap(decodeDataUrl(link), file);
    const mapFile = fileURLToPath(urlOf(link, file));
    return parseMap(readText(mapFile), mapFile);
  } catch {
    // Without the map, a stack points into the compiled text, as it would have anyway.
    return undefined;
  }
}

function decodeDataUrl(url: string): string {
  const base64 = url.slice(url.indexOf(',') + 1);
  return Buffer.from(base64, 'base64').toString();
}

/** The paths in a map are relative to `mapFile`, which is the file that holds the map. */
function parseMap(text: string, mapFile: string): SourceMap {
  const { sourceRoot, ...map } = JSON.parse(text) as SourceMap;
  const root = sourceRoot ? withFinalSlash(sourceRoot) : '';
  return { ...map, sources: map.sources.map((source) => urlOf(root + source, mapFile)) };
}

function withFinalSlash(folder: string): string {
  return folder.endsWith('/') || folder.endsWith('\\') ? folder : `${folder}/`;
}

/**
 * A map should name its files by URL, but most compilers write a path, in which `#` and `%` mean nothing special. So `name`
 * is first tried as a path, and then as a relative URL.
 */
function urlOf(name: string, relativeTo: string): string {
  if (!isAbsolute(name) && URL_SCHEME.test(name)) return name;
  const folder = dirname(relativeTo);
  const decodedName = tryOr(() => decodeURIComponent(name), name);
  const asPath = resolve(folder, name);
  const asUrl = resolve(folder, decodedName);
  const file = [asPath, asUrl].find(exists) ?? asPath;
  return pathToFileURL(file).href;
}
