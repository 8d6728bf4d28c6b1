// Call sites: where in the user's code a function of this library was called.

import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutFakes } from './built-ins.js';
import { startFolder } from './files/start-folder.js';

export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Returns the column in the file as it was typed, for a column in the code that runs. */
type OriginalColumn = (file: string, line: number, column: number) => number;

/** Matches `    at add (/app/cart.js:12:5)`, and captures the file, the line and the column. */
const FRAME_WITH_NAME = /^\s*at .*? \((.*):(\d+):(\d+)\)$/;
/** Matches `    at /app/cart.js:12:5` and `    at async /app/cart.js:12:5`, and captures the same. */
const FRAME_WITHOUT_NAME = /^\s*at (?:async )?(.*):(\d+):(\d+)$/;
/** Matches a frame in this library, in another package, or in Node. */
const LIBRARY_FRAME = /blockspec\.cjs|node_modules|node:/;

let originalColumn: OriginalColumn | undefined;

/**
 * The plugin adds text to lines, which moves the rest of each line to the right. So the plugin passes in a function
 * that finds the original column.
 */
export function undoColumnShifts(findOriginal: OriginalColumn): void {
  originalColumn = findOriginal;
}

/** Where one line of a stack points, in the file as it was typed. */
export function positionOf(frame: string): SourcePosition | undefined {
  const match = FRAME_WITH_NAME.exec(frame) ?? FRAME_WITHOUT_NAME.exec(frame);
  if (!match) return undefined;
  const [, location = '', line, column] = match;
  const file = location.startsWith('file:') ? fileURLToPath(location) : location;
  return {
    file,
    line: Number(line),
    // Finding the original column is slow, and few callers need it.
    get column() {
      return originalColumn?.(file, Number(line), Number(column)) ?? Number(column);
    },
  };
}

/** The place of a call in the user's code. Formatting a stack is slow, and V8 does it only when `stack` is first read. */
export class Site {
  /** `Error.captureStackTrace` defines this. */
  declare readonly stack: unknown;

  /** Records the caller of `callee`. With a greater `depth`, it also records the callers of that caller. */
  constructor(callee: (...args: never[]) => unknown, depth: number = 1) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = depth;
    Error.captureStackTrace(this, callee);
    Error.stackTraceLimit = limit;
  }

  get position(): SourcePosition | undefined {
    return this.positions[0];
  }

  /** This place, and then those of its callers. The position of a built-in caller is `undefined`. */
  get positions(): (SourcePosition | undefined)[] {
    if (typeof this.stack !== 'string') return [];
    // The first line of a stack is its heading.
    const frames = this.stack.split('\n').slice(1);
    return frames.map(positionOf);
  }

  /** A stack frame that points here, with `name` as the name of its function. */
  frame(name: string): string | undefined {
    const { position } = this;
    if (!position) return undefined;
    return `    at ${name} (${position.file}:${position.line}:${position.column})`;
  }

  /** Like `toString`, but for the nearest of the recorded calls that is in the user's own code, if there is one. */
  nearestInUsersCode(): string {
    const frame = String(this.stack).split('\n').find(isUserFrame);
    const position = frame ? positionOf(frame) : this.position;
    return position ? `${shortPath(position.file)}:${position.line}` : 'an unknown place';
  }

  toString(): string {
    const { position } = this;
    return position ? `${shortPath(position.file)}:${position.line}` : 'an unknown place';
  }
}

/** The path from the folder in which the run started. */
export function shortPath(file: string): string {
  return withoutFakes(() => relative(startFolder(), file));
}

/** Like `shortPath`, but with forward slashes on every system. It is for paths that are stored or compared. */
export function portablePath(file: string): string {
  return shortPath(file).replaceAll('\\', '/');
}

/** The nearest call in the user's own code, however many frames of libraries lie between. */
export function userSite(): Site {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder);
  const frame = String(holder.stack).split('\n').find(isUserFrame);
  // The constructor is bypassed, as it would capture another stack. The site's stack is an empty heading and the one
  // frame.
  return Object.create(Site.prototype, { stack: { value: `\n${frame}` } }) as Site;
}

function isUserFrame(frame: string): boolean {
  return !LIBRARY_FRAME.test(frame) && positionOf(frame) !== undefined;
}
