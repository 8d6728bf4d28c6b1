import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

export interface SourceMap {
  /** Each is a URL, or a path from the root. */
  readonly sources: readonly string[];
  readonly sourcesContent?: readonly (string | null)[];
  readonly sourceRoot?: string;
}

/** The map that a compiler left in `code`, or beside it. */
export function sourceMapOf(code: string, file: string): SourceMap | undefined {
  const at = code.lastIndexOf('//# sourceMappingURL=');
  const link = at === -1 ? undefined : /=(\S+)\s*$/.exec(code.slice(at))?.[1];
  if (!link) return undefined;
  try {
    const isInline = link.startsWith('data:');
    const base = isInline ? pathToFileURL(file) : new URL(link, pathToFileURL(file));
    const text = isInline ? Buffer.from(link.slice(link.indexOf(',') + 1), 'base64') : readFileSync(base);
    const { sourceRoot = '', ...map } = JSON.parse(text.toString()) as SourceMap;
    return { ...map, sources: map.sources.map((source) => new URL(sourceRoot + source, base).href) };
  } catch {
    // Without it, a stack points into the compiled text, as it would have anyway.
    return undefined;
  }
}
