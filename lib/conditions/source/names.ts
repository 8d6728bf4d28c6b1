// The names in a syntax tree: of variables, of what is called, and along a chain such as `expect(a).to.equal(b)`.

import { asFunctionNode, childrenOf, type FunctionNode, type Node } from './parse.js';

/** `require`, also as a bundler renames it: `__require` or `require2`. */
const REQUIRE = /^_*require\d*$/;
/** The parts of `node:assert/strict` that are not `assert`. */
const AROUND_MODULE_NAME = /^node:|\/strict$/g;

/** The variables that `node` mentions, once for each mention. The names of properties are left out. */
export function namesIn(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression' && !node.computed) return namesIn(node.object);
  if (node.type === 'Property' && !node.computed) return namesIn(node.value);
  return childrenOf(node).flatMap(namesIn);
}

/** The variables that a declaration, a parameter or a destructuring pattern declares. */
export function namesDeclaredBy(node: Node): string[] {
  switch (node.type) {
    case 'Identifier':
      return [node.name];
    case 'AssignmentPattern':
      return namesDeclaredBy(node.left);
    case 'Property':
      return namesDeclaredBy(node.value);
    case 'VariableDeclarator':
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return node.id ? namesDeclaredBy(node.id) : [];
    case 'VariableDeclaration':
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
      return childrenOf(node).flatMap(namesDeclaredBy);
    default:
      return [];
  }
}

/** Maps each mention of a local variable to `wordsOf` the variable's initial value. `noteLocals` fills this map. */
const wordsOfLocals = new WeakMap<Node, string[]>();

/**
 * The words along a chain of calls and members. For `expect(a).to.equal(b)` they are `expect`, `to` and `equal`.
 *
 * The rules recognise chai and similar libraries by these words. A local variable that happens to be named `should`
 * must not look like chai. So after `noteLocals`, a local variable is replaced with the words of its initial value.
 * With `const e = expect(a)`, the words of `e.to` are `expect` and `to`.
 */
export function wordsOf(node: Node): string[] {
  if (node.type === 'Identifier') return wordsOfLocals.get(node) ?? [node.name];
  if (node.type === 'MemberExpression') {
    const property = node.computed ? '' : calleeName(node);
    return [...wordsOf(node.object), property];
  }
  // The word for `require('node:assert')` is `assert`.
  const module = moduleLoadedBy(node);
  if (module !== undefined) return [module.replace(AROUND_MODULE_NAME, '')];
  if (node.type === 'CallExpression') return wordsOf(node.callee);
  if (node.type === 'SequenceExpression') return wordsOf(node.expressions.at(-1) as Node);
  return [];
}

/**
 * Tells `wordsOf` what each local variable of `fn` holds. It ignores scopes, so the latest declaration of a name
 * counts.
 */
export function noteLocals(fn: FunctionNode): void {
  const wordsByVariable = new Map<string, string[]>();

  /** `words` is empty for a variable whose value is not known, such as a parameter. */
  function declare(pattern: Node, words: string[]): void {
    if (pattern.type === 'Identifier') {
      wordsByVariable.set(pattern.name, words);
      return;
    }
    for (const name of namesDeclaredBy(pattern)) wordsByVariable.set(name, []);
    if (pattern.type !== 'ObjectPattern') return;
    // In `{ expect: check }`, the variable `check` gets the word `expect`.
    for (const property of pattern.properties) {
      if (property.type === 'Property') declare(property.value, [calleeName(property.key)]);
    }
  }

  function visit(node: Node): void {
    const declaredFunction = asFunctionNode(node);
    if (declaredFunction) {
      declare(declaredFunction, []);
      for (const parameter of declaredFunction.params) declare(parameter, []);
    }
    if (node.type === 'Identifier') {
      const words = wordsByVariable.get(node.name);
      if (words) wordsOfLocals.set(node, words);
    }
    childrenOf(node).forEach(visit);
    // A variable is declared only after its initial value has been visited, because that value may mention other
    // locals.
    if (node.type === 'VariableDeclarator') declare(node.id, node.init ? wordsOf(node.init) : []);
  }

  visit(fn);
}

/** The last word of a call, such as `equal` for `expect(a).to.equal(b)`. Returns `''` if `node` is not a call. */
export function calledName(node: Node): string {
  if (node.type !== 'CallExpression') return '';
  return wordsOf(node).at(-1) ?? '';
}

/** The last name in a callee, as it is spelled there: `f` for `f`, for `a.f` and for `(0, a.f)`. */
export function calleeName(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const lastChild = childrenOf(callee).at(-1);
  return lastChild ? calleeName(lastChild) : '';
}

/** The module that an `import` or a `require()` loads, if its name is a literal. */
export function moduleLoadedBy(node: Node): string | undefined {
  const specifier = specifierOf(node);
  return specifier?.type === 'Literal' ? String(specifier.value) : undefined;
}

function specifierOf(node: Node): Node | undefined {
  if (node.type === 'ImportDeclaration' || node.type === 'ImportExpression') return node.source;
  if (node.type === 'CallExpression' && REQUIRE.test(calleeName(node.callee))) return node.arguments[0];
  return undefined;
}
