import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';
import { calleeName, withoutTypes, withoutWrapping } from '../source/written.js';

type Call = Extract<Node, { type: 'CallExpression' }>;

const BLOCKS = new Set(['given', 'when', 'then', 'expect', 'cleanup']);
/** Where each helper's conditions start among its arguments. */
const HELPERS = new Map([
  ['verifyAll', 0],
  ['eventually', 0],
  ['that', 0],
  ['verifyEach', 1],
  ['changes', 1],
]);

/** The functions in a file that are conditions, in the order in which they stand. */
export function findConditions(program: Node): FunctionNode[] {
  const calls: Call[] = [];
  /** `undefined` for a name that is declared twice, as no scopes are kept. */
  const declared = new Map<string, Node | undefined>();
  const declare = (name: string, value: Node): unknown => declared.set(name, declared.has(name) ? undefined : value);
  walk(program, (node) => {
    if (node.type === 'CallExpression') calls.push(node);
    else if (node.type === 'FunctionDeclaration' && node.id) declare(node.id.name, node);
    else if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
      declare(node.id.name, node.init);
  });
  const resolve = (typed: Node): Node => {
    const node = withoutTypes(typed);
    return withoutTypes(withoutWrapping((node.type === 'Identifier' && declared.get(node.name)) || node));
  };
  const conditions = calls.flatMap((call) => conditionsOf(call, resolve).map(resolve).filter(isFunctionNode));
  return [...new Set(conditions as FunctionNode[])].toSorted((a, b) => a.start - b.start);
}

function conditionsOf(call: Call, resolve: (node: Node) => Node): readonly Node[] {
  const name = calleeName(call.callee);
  const first = HELPERS.get(name.replace(/\d+$/, ''));
  if (first !== undefined) return call.arguments.slice(first);
  if (name !== 'then' && name !== 'expect' && name !== 'and') return [];
  const methods = methodsUpTo(call, resolve);
  const kind = methods.findLast((method) => BLOCKS.has(method));
  // A promise has a then() too, but never a when() before it.
  const isCondition =
    kind === 'then' ? methods.includes('when') : kind === 'expect' && call.callee.type === 'MemberExpression';
  return isCondition ? call.arguments.slice(-1) : [];
}

/** The methods that a chain has called so far, also through a variable that holds its start. */
function methodsUpTo(call: Call, resolve: (node: Node) => Node): string[] {
  const methods: string[] = [];
  const seen = new Set<Node>();
  for (let node: Node = call; !seen.has(node);) {
    seen.add(node);
    if (node.type === 'TaggedTemplateExpression' && node.tag.type === 'MemberExpression')
      node = resolve(node.tag.object);
    else if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      methods.unshift(calleeName(node.callee));
      node = resolve(node.callee.object);
    }
  }
  return methods;
}
