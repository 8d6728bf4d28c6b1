// Reads from a module's text what it may depend on, without running it.

import type * as Acorn from 'acorn';
import { childrenOf, isFunctionNode, type Node } from '../../conditions/source/parse.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';

type Parser = typeof Acorn.Parser;
type TypeScriptPlugin = { tsPlugin(options: { jsx: boolean }): (parser: Parser) => Parser };

export interface ModuleFacts {
  readonly imports: Set<string>;
  /** These load nothing, and may name a package that has only types. */
  readonly typeImports: string[];
  /** Its string literals, and the fixed parts of its template literals. */
  readonly strings: Set<string>;
  /** Why its text does not show all that it loads. This completes a sentence that starts with the file's name. */
  whyUntraceable: string | undefined;
  /** Whether loading it adds a root hook, or changes blockspec for all files. */
  hasRootHook: boolean;
  /** Whether a function outside any suite adds a hook. That is a root hook if the function is called at the top level. */
  hasHookHelper: boolean;
  /** Whether its top level makes a call that could reach such a function. */
  hasTopLevelCall: boolean;
}

type Scope = 'top level' | 'function' | 'suite';

const acorn = lazyModule<typeof Acorn>('acorn');
const typescript = lazyModule<TypeScriptPlugin>('./packages/@sveltejs/acorn-typescript.cjs');

/** The functions that load the module which their first argument names. */
const LOADERS = new Set(['require', 'esmock', 'proxyquire', 'rewire', 'importFresh']);
const SUITES = new Set(['describe', 'xdescribe', 'context', 'suite', 'it', 'xit', 'test', 'feature', 'spec']);
const GLOBAL_CHANGES = ['before', 'beforeEach', 'after', 'afterEach', 'configure', 'listen'];
/** These are also common names for a test's own functions, so they count only under Mocha's `tdd` interface. */
const TDD_HOOKS = ['setup', 'teardown', 'suiteSetup', 'suiteTeardown'];
/** Matches the name of an object through which a hook may be called, as in `mocha.before()`. */
const OWNER_OF_HOOKS = /^(?:mocha|blockspec|global|globalThis)$/i;
/** Matches the name of a module that runs code in another process or thread. */
const STARTS_OTHER_CODE =
  /^(?:(?:node:)?(?:child_process|worker_threads)|node:cluster|execa|cross-spawn|tinyexec|shelljs|zx|piscina|tinypool|workerpool)$/;
const COMPUTED_IMPORT = 'has an import that is computed';

/** A parser is slow until V8 has optimised its class, so each is made once. */
const parsers: { ts?: Parser; tsx?: Parser } = {};

export function moduleFactsOf(code: string, file: string, hasTddHooks: boolean): ModuleFacts {
  const reader = new FactReader(hasTddHooks ? [...GLOBAL_CHANGES, ...TDD_HOOKS] : GLOBAL_CHANGES);
  try {
    reader.visit(parse(code, file), undefined, 'top level');
  } catch {
    reader.facts.whyUntraceable = 'cannot be parsed';
  }
  return reader.facts;
}

function parse(code: string, file: string): Node {
  const parser = parserFor(file);
  const options = {
    ecmaVersion: 'latest',
    allowReturnOutsideFunction: true,
    locations: parser !== acorn().Parser,
  } as const;
  const asModule = tryOr(() => parser.parse(code, { ...options, sourceType: 'module' }), undefined);
  return asModule ?? parser.parse(code, { ...options, sourceType: 'script' });
}

function parserFor(file: string): Parser {
  if (/\.[cm]?js$/.test(file)) return acorn().Parser;
  const kind = /\.[jt]sx$/.test(file) ? 'tsx' : 'ts';
  parsers[kind] ??= acorn().Parser.extend(typescript().tsPlugin({ jsx: kind === 'tsx' }));
  return parsers[kind];
}

class FactReader {
  readonly facts: ModuleFacts = {
    imports: new Set(),
    typeImports: [],
    strings: new Set(),
    whyUntraceable: undefined,
    hasRootHook: false,
    hasHookHelper: false,
    hasTopLevelCall: false,
  };
  readonly #hookNames: readonly string[];

  constructor(hookNames: readonly string[]) {
    this.#hookNames = hookNames;
  }

  visit(node: Node, parent: Node | undefined, scope: Scope): void {
    this.#read(node, parent, scope);
    const innerScope = scopeInside(node, scope);
    for (const child of childrenOf(node)) this.visit(child, node, innerScope);
  }

  #read(node: Node, parent: Node | undefined, scope: Scope): void {
    if (node.type === 'Literal') this.#addString(node.value);
    else if (node.type === 'TemplateElement') this.#addString(node.value.cooked);
    else if (node.type === 'CallExpression') this.#readCall(node, parent, scope);
    else if (node.type === 'NewExpression' && scope === 'top level') this.facts.hasTopLevelCall = true;
    else if (node.type === 'Identifier' && node.name === 'require') this.#readUseOfRequire(node, parent);
    else if ('source' in node && node.source) this.#readImport(node, node.source);
    // This is TypeScript's `import a = require('a')`.
    else if ((node.type as string) === 'TSExternalModuleReference') this.#addImport(childrenOf(node)[0]);
  }

  #readCall(call: Acorn.CallExpression, parent: Node | undefined, scope: Scope): void {
    const { callee } = call;
    const firstName = firstNameOf(callee);
    const lastName = lastNameOf(callee);
    const isLoader = LOADERS.has(lastName) || isRequireResolve(callee);
    if (isLoader) this.#addImport(call.arguments[0]);
    // `createRequire` returns a function that loads modules. Its calls can be found only if it is stored as `require`.
    const isNamedRequire = parent?.type === 'VariableDeclarator' && lastNameOf(parent.id) === 'require';
    if (lastName === 'createRequire' && !isNamedRequire) this.facts.whyUntraceable = COMPUTED_IMPORT;
    if (firstName === 'eval') this.facts.whyUntraceable = 'uses eval';

    if (scope === 'suite') return;
    const isHook =
      this.#hookNames.includes(lastName) && (callee.type === 'Identifier' || OWNER_OF_HOOKS.test(firstName));
    if (isHook && scope === 'top level') this.facts.hasRootHook = true;
    else if (isHook) this.facts.hasHookHelper = true;
    else if (scope === 'top level' && !isLoader && !SUITES.has(firstName)) this.facts.hasTopLevelCall = true;
  }

  /** If `require` is handed on, as in `names.map(require)` or `{ load: require }`, it may load anything. */
  #readUseOfRequire(node: Node, parent: Node | undefined): void {
    if (!isTraceableUseOfRequire(node, parent)) this.facts.whyUntraceable = COMPUTED_IMPORT;
  }

  #readImport(node: Node, source: Node): void {
    if (isTypeOnly(node)) this.facts.typeImports.push(fixedTextOf(source) ?? '');
    else this.#addImport(source);
  }

  #addImport(source: Node | undefined): void {
    const specifier = source && fixedTextOf(source);
    if (specifier === undefined) this.facts.whyUntraceable = COMPUTED_IMPORT;
    else this.facts.imports.add(specifier);
  }

  #addString(value: unknown): void {
    if (typeof value !== 'string') return;
    if (STARTS_OTHER_CODE.test(value)) this.facts.whyUntraceable = `uses ${value}`;
    this.facts.strings.add(value);
  }
}

/** It is false for `require('path').resolve`. */
function isRequireResolve(callee: Node): boolean {
  if (callee.type !== 'MemberExpression') return false;
  return lastNameOf(callee.object) === 'require' && lastNameOf(callee) === 'resolve';
}

/** These uses either load nothing, or are calls whose argument is read as an import. */
function isTraceableUseOfRequire(node: Node, parent: Node | undefined): boolean {
  switch (parent?.type) {
    case 'CallExpression':
      return parent.callee === node;
    case 'MemberExpression':
      return !/^(?:call|apply|bind)$/.test(lastNameOf(parent));
    case 'VariableDeclarator':
      return parent.id === node;
    case 'Property':
      return parent.value !== node;
    // This is `typeof require`.
    case 'UnaryExpression':
      return true;
    default:
      return false;
  }
}

function scopeInside(node: Node, scope: Scope): Scope {
  if (scope === 'suite') return scope;
  if (node.type === 'CallExpression' && SUITES.has(firstNameOf(node.callee))) return 'suite';
  return isFunctionNode(node) ? 'function' : scope;
}

function isTypeOnly(node: Node): boolean {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return importKind === 'type' || exportKind === 'type';
}

function fixedTextOf(node: Node): string | undefined {
  if (node.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** Returns `feature` for `feature('f').when`. */
function firstNameOf(node: Node): string {
  if (node.type === 'MemberExpression') return firstNameOf(node.object);
  if (node.type === 'CallExpression') return firstNameOf(node.callee);
  return node.type === 'Identifier' ? node.name : '';
}

/** Returns `when` for `feature('f').when`. */
function lastNameOf(node: Node): string {
  if (node.type === 'MemberExpression') return lastNameOf(node.property);
  return node.type === 'Identifier' ? node.name : '';
}
