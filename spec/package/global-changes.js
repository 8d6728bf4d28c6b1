// Finds the places where a source file changes a global, a built-in or the process.

import { parse } from 'acorn';
import { transformSync } from 'esbuild';

const LOWER_CASE_GLOBALS = ['globalThis', 'global', 'process', 'console', 'performance', 'crypto'];
/** The functions that change their first argument. */
const CHANGING_FUNCTION =
  /^(?:(?:Object|Reflect)\.(?:set|assign|defineProperty|defineProperties|deleteProperty|setPrototypeOf|freeze)|defineHidden|setOwn)$/;
/** The methods that change the process, such as `process.on`, `process.setMaxListeners` and `process.chdir`. */
const CHANGING_METHOD = /^process\.(?:on|once|off|(?:add|prepend|remove)\w*Listeners?|set\w+|chdir|umask)$/;

/**
 * Returns what the TypeScript in `source` changes, such as `Error.stackTraceLimit`, with `*` for a key that is computed.
 * It follows a variable such as `const { env } = process`. It cannot follow a global that is passed to a function or kept in a list.
 */
export function globalChangesIn(source) {
  const { code } = transformSync(source, { loader: 'ts' });
  const nodes = nodesIn(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }));
  const aliases = findAliases(nodes);
  const paths = nodes.map((node) => pathChangedBy(node, aliases));
  return [...new Set(paths.filter((path) => path !== undefined && isGlobal(path)))];
}

function nodesIn(node) {
  const values = Object.values(node).flat();
  const children = values.filter((value) => typeof value?.type === 'string');
  return [node, ...children.flatMap(nodesIn)];
}

function isGlobal(path) {
  const [name] = path.split('.');
  const isBuiltIn = /^[A-Z]/.test(name) && name in globalThis;
  return isBuiltIn || LOWER_CASE_GLOBALS.includes(name) || path.startsWith('require.');
}

/** Maps `env` to `process.env` for `const { env } = process` and for `const env = process.env`. */
function findAliases(nodes) {
  const aliases = new Map();
  for (const { type, id, init } of nodes) {
    const path = type === 'VariableDeclarator' && init ? pathOf(init, aliases) : undefined;
    if (path === undefined || !isGlobal(path)) continue;
    if (id.type === 'Identifier') aliases.set(id.name, path);
    for (const { key, value } of id.properties ?? []) {
      if (value?.type === 'Identifier') aliases.set(value.name, memberPath(path, key.name));
    }
  }
  return aliases;
}

function pathChangedBy(node, aliases) {
  if (node.type === 'CallExpression') return pathChangedByCall(node, aliases);
  const target = targetOf(node);
  if (target?.type === 'MemberExpression') return pathOf(target, aliases);
  // Assigning to an alias changes only that variable, so here aliases are not followed.
  return target?.name;
}

function targetOf(node) {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression' || node.operator === 'delete') return node.argument;
  return undefined;
}

function pathChangedByCall({ callee, arguments: [target, key] }, aliases) {
  const calleePath = pathOf(callee, aliases) ?? '';
  if (CHANGING_METHOD.test(calleePath)) return `${calleePath}()`;
  if (!CHANGING_FUNCTION.test(calleePath)) return undefined;
  const targetPath = pathOf(target, aliases);
  return targetPath && memberPath(targetPath, key?.value);
}

/** Returns `a.b.c` for a chain of members, and `undefined` for any other expression. */
function pathOf(node, aliases) {
  if (node.type === 'Identifier') return aliases.get(node.name) ?? node.name;
  if (node.type === 'CallExpression' && node.callee.name === 'libraryRequire') return 'require';
  if (node.type !== 'MemberExpression') return undefined;
  const objectPath = pathOf(node.object, aliases);
  return objectPath && memberPath(objectPath, node.computed ? node.property.value : node.property.name);
}

function memberPath(objectPath, key) {
  if (typeof key !== 'string') return `${objectPath}.*`;
  // `globalThis.process` and `process` are the same object.
  return objectPath === 'globalThis' && isGlobal(key) ? key : `${objectPath}.${key}`;
}
