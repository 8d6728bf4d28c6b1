import { childrenOf, type FunctionNode, isFunctionNode, type Node } from './parse.js';

// The rules know chai and its kin by their words. What a test calls its own variables must not count as one of those.

/** The variables that `node` mentions, as opposed to the names of properties. */
export function namesIn(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression' && !node.computed) return namesIn(node.object);
  if (node.type === 'Property' && !node.computed) return namesIn(node.value);
  return childrenOf(node).flatMap(namesIn);
}

/** The variables that a pattern, or a declaration, brings into being. */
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

/** For each use of a local variable, the words that it stands for. */
const locals = new WeakMap<Node, string[]>();

/** Lets `wordsOf` see through the variables of `fn`. Scopes are not told apart. */
export function noteLocals(fn: FunctionNode): void {
  const declared = new Map<string, string[]>();
  const declare = (pattern: Node, words: string[] = []): void => {
    for (const name of namesDeclaredBy(pattern)) declared.set(name, pattern.type === 'Identifier' ? words : []);
    for (const part of pattern.type === 'ObjectPattern' ? pattern.properties : [])
      if (part.type === 'Property') declare(part.value, [calleeName(part.key)]);
  };
  const visit = (node: Node): void => {
    if (isFunctionNode(node)) for (const pattern of [node, ...(node as FunctionNode).params]) declare(pattern);
    const words = node.type === 'Identifier' && declared.get(node.name);
    if (words) locals.set(node, words);
    childrenOf(node).forEach(visit);
    if (node.type === 'VariableDeclarator') declare(node.id, node.init ? wordsOf(node.init) : []);
  };
  visit(fn);
}

/** The words along a chain, such as `expect`, `to`, `equal`. A local variable gives those of its value. */
export function wordsOf(node: Node): string[] {
  if (node.type === 'Identifier') return locals.get(node) ?? [node.name];
  if (node.type === 'MemberExpression') return [...wordsOf(node.object), node.computed ? '' : calleeName(node)];
  const module = moduleLoadedBy(node);
  if (module !== undefined) return [module.replace(/^node:|\/strict$/g, '')];
  if (node.type === 'CallExpression') return wordsOf(node.callee);
  return node.type === 'SequenceExpression' ? node.expressions.slice(-1).flatMap(wordsOf) : [];
}

/** The name of what `node` calls, or nothing if it is no call. */
export function calledName(node: Node): string {
  return node.type === 'CallExpression' ? (wordsOf(node).at(-1) ?? '') : '';
}

export function moduleLoadedBy(node: Node): string | undefined {
  const isImport = node.type === 'ImportDeclaration' || node.type === 'ImportExpression';
  const isRequire = node.type === 'CallExpression' && /^_*require\d*$/.test(calleeName(node.callee));
  const source = isImport ? node.source : isRequire && node.arguments[0];
  return source && source.type === 'Literal' ? String(source.value) : undefined;
}

/** The last name in a callee: `f` for `f`, `a.f` and `(0, a.f)`. */
export function calleeName(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const last = childrenOf(callee).at(-1);
  return last ? calleeName(last) : '';
}
