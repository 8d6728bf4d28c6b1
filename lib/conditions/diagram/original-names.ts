// Guesses the names that the user wrote, where a compiler has changed them. esbuild turns `stack` into `stack2` to avoid a
// clash, and an imported `add` becomes `import_math.add` (esbuild) or `math_1.add` (tsc).

import { isBuiltin } from 'node:module';
import { perFile } from '../../context/source-files.js';
import { isObject } from '../../support/type-guards.js';
import { type Node, walk } from '../source/parse.js';

const WORD = /[\p{ID_Continue}$]+/gu;
const ENDS_IN_DIGIT = /\d$/;
/** Matches `import_math` and `import_math2`, and captures `math`. */
const ESBUILD_MODULE_VARIABLE = /^import_(\w+?)\d*$/;
/** Matches `math_1`, and captures `math`. */
const TSC_MODULE_VARIABLE = /^(\w+)_\d+$/;
/** Matches what is left of `node:` and of a file's extension in `node_path` and `math_js`. */
const PREFIX_OR_EXTENSION = /^node_|_[cm]?[jt]s$/g;

const wordsInFile = perFile((text) => new Set(text.match(WORD)));

export interface NameClues {
  /** Whether the function's text has lost its spaces, which shows that esbuild compiled it. */
  readonly isMinified: boolean;
  /** The file with the text as the user wrote it. */
  readonly file: string | undefined;
  /** Returns the value of a variable that the function closes over, if that is known. */
  readonly closureValue: (name: string) => unknown;
}

export class OriginalNames {
  readonly #clues: NameClues;
  /** Maps `stack2` to `stack` if the function has `{ stack: stack2 }`, which the user probably wrote as `{ stack }`. */
  readonly #keysByNumberedName = new Map<string, string>();

  constructor(fn: Node, clues: NameClues) {
    this.#clues = clues;
    walk(fn, (node) => {
      if (node.type !== 'Property') return;
      const { key, value } = node;
      if (key.type !== 'Identifier' || value.type !== 'Identifier') return;
      if (isNumberedVersion(value.name, key.name)) this.#keysByNumberedName.set(value.name, key.name);
    });
  }

  /** Removes the digits that esbuild has added to the name of a variable. */
  ofVariable(name: string): string {
    const { isMinified, file } = this.#clues;
    if (!isMinified || !ENDS_IN_DIGIT.test(name)) return name;
    const writtenWords = file ? wordsInFile(file) : undefined;
    if (writtenWords?.has(name)) return name;

    // The original name may end in a digit too, so the digits are removed one at a time.
    let candidate = name;
    while (ENDS_IN_DIGIT.test(candidate)) {
      candidate = candidate.slice(0, -1);
      if (this.#keysByNumberedName.get(name) === candidate || writtenWords?.has(candidate)) return candidate;
    }
    return name;
  }

  /** Returns `add` for `import_math.add`, and `math` for `import_math.default`. Returns `undefined` if `node` is no import. */
  ofImport(node: Node): string | undefined {
    if (node.type !== 'MemberExpression' || node.computed) return undefined;
    const { object, property } = node;
    if (object.type !== 'Identifier' || property.type !== 'Identifier') return undefined;

    const moduleName = this.#moduleNameOf(object.name);
    if (moduleName === undefined) return undefined;
    return property.name === 'default' ? moduleName : property.name;
  }

  /** If a compiler made `variable` to hold a module, returns the name that the user probably gave its default export. */
  #moduleNameOf(variable: string): string | undefined {
    const esbuildName = ESBUILD_MODULE_VARIABLE.exec(variable)?.[1];
    if (esbuildName !== undefined) {
      return this.#clues.isMinified ? esbuildName.replace(PREFIX_OR_EXTENSION, '') : undefined;
    }

    // A user could have chosen the names below too, so the value of the variable must look like a module.
    if (variable === 'exports') {
      // tsc turns a variable that the file itself exports into `exports.name`. This module has no name to show.
      return this.#holdsModule(variable) ? 'default' : undefined;
    }
    const tscName = TSC_MODULE_VARIABLE.exec(variable)?.[1]?.replace(PREFIX_OR_EXTENSION, '');
    return tscName !== undefined && this.#holdsModule(variable, tscName) ? tscName : undefined;
  }

  #holdsModule(variable: string, moduleName?: string): boolean {
    const value = this.#clues.closureValue(variable);
    if (!isObject(value)) return false;
    const isMarkedAsModule = Object.hasOwn(value, '__esModule') || Object.hasOwn(value, Symbol.toStringTag);
    // Node's own modules have neither mark.
    return isMarkedAsModule || (moduleName !== undefined && isBuiltin(moduleName));
  }
}

/** Whether `name` is `base` with digits after it. */
function isNumberedVersion(name: string, base: string): boolean {
  return name.startsWith(base) && /^\d+$/.test(name.slice(base.length));
}
