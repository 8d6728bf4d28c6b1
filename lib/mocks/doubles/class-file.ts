// An abstract or optional method leaves no trace at run time. It shows only in the TypeScript that declares its class.

import { fileURLToPath } from 'node:url';
import { getOrCreate } from '../../support/collections.js';
import { readText } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { withInspector } from '../../support/inspection.js';
import { classOfPrototype } from '../../values/describing/classes.js';

const JAVASCRIPT_ENDING = /\.([cm]?)js$/;

const textsByPrototype = new WeakMap<object, string>();

/** Returns the text of the TypeScript file that declares the class of `prototype`, or `''` if no such file is found. */
export function typeScriptOf(prototype: object): string {
  return getOrCreate(textsByPrototype, prototype, () => tryOr(() => readTypeScript(prototype), ''));
}

function readTypeScript(prototype: object): string {
  const type = classOfPrototype(prototype);
  const script = type && withInspector((inspection) => inspection.scriptOf(type));
  if (!script) return '';
  const path = script.startsWith('file:') ? fileURLToPath(script) : script;
  // A compiled class, as in a package, has its types in a `.d.ts` file beside it.
  return readText(path.replace(JAVASCRIPT_ENDING, '.d.$1ts'));
}
