// A mock runs no constructor, so the fields of its class, such as `save = () => {}`, show only in the class's source text.
// The rules here lean towards "it may have that member", because a wrong "no" would doubt a correct test.

import { getOrCreate } from '../../support/collections.js';
import { sourceOf } from '../../support/function-source.js';
import { isFunction } from '../../support/type-guards.js';
import { classOfPrototype, prototypesOf } from '../../values/describing/classes.js';
import { typeScriptOf } from './class-file.js';

/** Matches code that gives an instance members whose names it does not spell out, such as `Object.assign(this, api)`. */
const ADDS_ANY_MEMBER =
  /\b(?:assign|defineProperties)\(\s*_?this|\bdefineProperty\(\s*_?this\d*,\s*[^\s"']|this\d*\[[^\]]+\]\s*=(?!=)|\bnew Proxy\(/;

/** Matches a function inside other code. The dot keeps it from matching the start of `function Repo() {}`. */
const INNER_FUNCTION = /=>|.function\b/;

const INTERFACE = /\binterface\s+([\w$]+)/g;

const REGEXP_SYNTAX = /[$()*+.?[\\\]^{|}]/g;

const sourcesByPrototype = new WeakMap<object, string[]>();

/** Whether a real instance of the class of `instance` may have a member that is on none of its prototypes. */
export function mayHaveMember(instance: object, name: string): boolean {
  const prototypes = [...prototypesOf(instance)];
  const sources = prototypes.flatMap(sourcesOf);

  // A class whose methods are all abstract is compiled to one with no methods.
  const hasMethods = prototypes.some(hasOwnMethods) || sources.some((source) => INNER_FUNCTION.test(source));
  if (!hasMethods) return true;

  const escapedName = name.replace(REGEXP_SYNTAX, '\\$&');
  const mention = mentionOf(escapedName);
  if (sources.some((source) => mention.test(source) || ADDS_ANY_MEMBER.test(source))) return true;

  const declaration = declarationOf(escapedName);
  return prototypes.some((prototype) => declaration.test(typeScriptOf(prototype)) || hasMergedInterface(prototype));
}

/** `interface Repo extends Auditable {}` beside `class Repo` adds members that may be declared in any other file. */
function hasMergedInterface(prototype: object): boolean {
  const interfaces = typeScriptOf(prototype).matchAll(INTERFACE);
  return [...interfaces].some(([, name]) => name === classOfPrototype(prototype)?.name);
}

function hasOwnMethods(prototype: object): boolean {
  return Reflect.ownKeys(prototype).some((key) => key !== 'constructor');
}

/** The constructor's text does not include the methods of an old-style class or of a mixin, so each method is read too. */
function sourcesOf(prototype: object): string[] {
  return getOrCreate(sourcesByPrototype, prototype, () => {
    const values = Object.values(Object.getOwnPropertyDescriptors(prototype)).map(({ value }): unknown => value);
    return values.filter(isFunction).map(sourceOf);
  });
}

/** Matches the members that a compiler leaves out: `abstract save(`, `declare save:` and the optional `save?(`. */
function declarationOf(escaped: string): RegExp {
  const modified = String.raw`\b(?:abstract|declare)\s+(?:\w+\s+)*${escaped}\s*[?:(<]`;
  const optional = String.raw`(?<![\w$.])${escaped}\?\s*[(<]`;
  return new RegExp(`${modified}|${optional}`);
}

function mentionOf(escaped: string): RegExp {
  const forms = [
    // `this.save`, or `_this2.save` from a compiler. It may also be the call of an abstract method.
    String.raw`this\d*\.${escaped}(?![\w$])`,
    // The field `save = …` or `save;`, or the assignment `self.save = …`.
    String.raw`(?<![\w$#]|(?:const|let|var) )${escaped}\s*=(?![=>])`,
    String.raw`[{;}\n]\s*${escaped}\s*[;}\n]`,
    // `__publicField(this, "save", …)`, and its like from other compilers.
    `["']${escaped}["']`,
  ];
  return new RegExp(forms.join('|'));
}
