import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutFakes } from './built-ins.js';

export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

type ColumnOf = (file: string, line: number, column: number) => number;

let typedColumn: ColumnOf | undefined;

/** For the plugin, whose additions to a line move what comes after them. */
export function undoColumnShifts(typed: ColumnOf): void {
  typedColumn = typed;
}

/** Where a line of a stack points, in the file as it was typed. */
export function positionOf(frame: string): SourcePosition | undefined {
  const found = /^\s*at (?:.*? \((.*):(\d+):(\d+)\)|(?:async )?(.*):(\d+):(\d+))$/.exec(frame);
  if (!found) return undefined;
  const [location = '', line, column] = found.slice(found[1] === undefined ? 4 : 1);
  const file = location.startsWith('file:') ? fileURLToPath(location) : location;
  return {
    file,
    line: Number(line),
    get column() {
      return typedColumn?.(file, Number(line), Number(column)) ?? Number(column);
    },
  };
}

/** Where a call stands in the user's code. Formatting a stack is slow, so it waits until someone asks. */
export class Site {
  declare readonly stack: unknown;

  /** Records the caller of `callee`, and with a greater `depth` its callers too. */
  constructor(callee: (...args: never[]) => unknown, depth: number = 1) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = depth;
    Error.captureStackTrace(this, callee);
    Error.stackTraceLimit = limit;
  }

  get position(): SourcePosition | undefined {
    return this.positions[0];
  }

  /** This place, and then those of its callers. A built-in has none. */
  get positions(): (SourcePosition | undefined)[] {
    return typeof this.stack === 'string' ? this.stack.split('\n').slice(1).map(positionOf) : [];
  }

  /** A stack frame that points here. */
  frame(name: string): string | undefined {
    const at = this.position;
    return at && `    at ${name} (${at.file}:${at.line}:${at.column})`;
  }

  toString(): string {
    const at = this.position;
    return at ? `${shortPath(at.file)}:${at.line}` : 'an unknown place';
  }
}

export function shortPath(file: string): string {
  return withoutFakes(() => relative(process.cwd(), file));
}

/** The same on every system, for what is stored or compared. */
export function portablePath(file: string): string {
  return shortPath(file).replaceAll('\\', '/');
}

/** The nearest call in the user's own code. */
export function userSite(): Site {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder);
  const isOthers = (frame: string): boolean => /blockspec\.cjs|node_modules|node:/.test(frame) || !positionOf(frame);
  const frame = String(holder.stack)
    .split('\n')
    .find((line) => !isOthers(line));
  return Object.create(Site.prototype, { stack: { value: `\n${frame}` } }) as Site;
}
