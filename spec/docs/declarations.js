// Reads the built declaration files, which say what a user's compiler sees. TypeScript 7 has no API for that, so the files
// are parsed, and their imports are followed here.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser } from 'acorn';

const DeclarationParser = Parser.extend(tsPlugin({ dts: true }));
const statementsByFile = new Map();

export function parseDeclarations(text) {
  return DeclarationParser.parse(text, { ecmaVersion: 'latest', sourceType: 'module', locations: true }).body;
}

function statementsOf(file) {
  if (!statementsByFile.has(file)) statementsByFile.set(file, parseDeclarations(readFileSync(file, 'utf8')));
  return statementsByFile.get(file);
}

/** The declaration file that an `import` or an `export … from` in `file` names. */
function sourceOf(statement, file) {
  return join(dirname(file), statement.source.value.replace(/\.js$/, '.d.ts'));
}

function nameOf(declaration) {
  return (declaration.declarations?.[0] ?? declaration).id?.name;
}

/** Returns each declaration of `name` as `{ node, file }`. A function has one for each overload, and a global has none. */
export function findDeclarations(name, file) {
  const statements = statementsOf(file);
  const nodes = statements.map((statement) => statement.declaration ?? statement);
  const own = nodes.filter((node) => nameOf(node) === name);
  if (own.length > 0) return own.map((node) => ({ node, file }));

  for (const statement of statements.filter(({ source }) => source?.value.startsWith('.'))) {
    const specifier = statement.specifiers?.find(({ exported, local }) => (exported ?? local).name === name);
    if (specifier) return findDeclarations((specifier.imported ?? specifier.local).name, sourceOf(statement, file));
  }
  return [];
}

/** Returns a Map from each name that `file` exports to its declarations. The declaration of a default export is not read. */
export function exportsOf(file) {
  const entries = statementsOf(file).flatMap((statement) => {
    if (statement.type === 'ExportAllDeclaration') return [...exportsOf(sourceOf(statement, file))];
    if (statement.type === 'ExportDefaultDeclaration') return [['default', []]];
    if (statement.type !== 'ExportNamedDeclaration') return [];
    const { declaration, specifiers } = statement;
    const names = declaration ? [nameOf(declaration)] : specifiers.map(({ exported }) => exported.name);
    return names.map((name) => [name, findDeclarations(name, file)]);
  });
  return new Map(entries);
}

/** Returns the members of an interface or an object type as `{ node, file }`, with those that it inherits. */
export function membersOf({ node, file }) {
  const own = (node.members ?? node.body.body).map((member) => ({ node: member, file }));
  const bases = (node.extends ?? []).flatMap(({ expression }) => findDeclarations(expression.name, file));
  return [...own, ...bases.flatMap(membersOf)];
}

/** Returns the name of a member. A call signature has none, and neither has a member whose key is a symbol. */
export function memberName({ node }) {
  return node.computed ? undefined : node.key?.name;
}

/**
 * Returns the object types that a type is made of, as `{ node, file }`. For `string | Options | { a: 1 }`, those are the
 * interface `Options` and the literal. It does not look into a type alias.
 */
export function objectTypesIn(node, file) {
  if (typeof node !== 'object' || node === null) return [];
  const inner = Object.values(node).flatMap((child) => objectTypesIn(child, file));
  if (node.type === 'TSTypeLiteral') return [{ node, file }, ...inner];
  if (node.type !== 'TSTypeReference') return inner;
  const declarations = findDeclarations(node.typeName.name, file);
  return [...declarations.filter((declaration) => declaration.node.type === 'TSInterfaceDeclaration'), ...inner];
}

/** Returns the call signatures of a method, or of a property such as `given: GivenBlock`, whose type can be called. */
export function signaturesOf({ node, file }) {
  if (node.type === 'TSMethodSignature') return [{ node, file }];
  const members = objectTypesIn(node.typeAnnotation, file).flatMap(membersOf);
  return members.filter((member) => member.node.type === 'TSCallSignatureDeclaration');
}

/** Returns the parameters of a function or a signature. The name of a rest parameter starts with its three dots. */
export function parametersOf({ node, file }) {
  const parameters = (node.params ?? node.parameters).filter(({ name }) => name !== 'this');
  return parameters.map((parameter) => {
    const isRest = parameter.type === 'RestElement';
    const name = isRest ? `...${parameter.argument.name}` : parameter.name;
    return { name, isOptional: isRest || parameter.optional === true, type: parameter.typeAnnotation, file };
  });
}
