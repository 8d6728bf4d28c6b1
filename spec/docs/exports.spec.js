// Holds docs/reference/exports.md against the built declarations. The page's types are simplified, so they are not
// compared. Names are: those of exports, methods, parameters, options and members.

import { join } from 'node:path';
import { expect } from 'chai';
import { repository } from '../support/workspace.js';
import {
  exportsOf,
  findDeclarations,
  memberName,
  membersOf,
  objectTypesIn,
  parametersOf,
  parseDeclarations,
  signaturesOf,
} from './declarations.js';
import { read } from './pages.js';
import { codeSpansIn, sectionsOf } from './sections.js';

const MAIN_ENTRY = 'blockspec';
const MAIN_TYPES = join(repository, 'dist/types/entries/index.d.ts');
const STAGE_TYPES = join(repository, 'dist/types/builder/types/stages.d.ts');
const ENTRY_POINTS_CHAPTER = 'Entry points';

/** Each object that has methods, with the chapters of the page that list them, and the interfaces that declare them. */
const OWNERS = {
  'a feature': {
    chapters: ['Methods of a feature', 'Modifiers'],
    // A feature has another interface after each kind of block.
    interfaces: () => [...exportsOf(STAGE_TYPES).values()].flat(),
  },
  'a spec': {
    chapters: ['Methods of a spec', 'Modifiers'],
    interfaces: () => findDeclarations('Spec', MAIN_TYPES),
  },
  'shared blocks': {
    chapters: ['Methods of shared blocks'],
    interfaces: () => findDeclarations('Blocks', MAIN_TYPES),
  },
  'an interaction': {
    chapters: ['Methods of an interaction'],
    interfaces: () => findDeclarations('Interaction', MAIN_TYPES),
  },
};

const sections = sectionsOf('docs/reference/exports.md');
const rows = sections.flatMap(rowsOf);
const entryPoints = Object.entries(JSON.parse(read('package.json')).exports).map(([path, targets]) => ({
  name: path.replace('.', MAIN_ENTRY),
  types: targets.import?.types,
}));

describe('the page of exports', () => {
  it('has a heading for each entry point', () => {
    const headings = sections.filter(({ chapter, depth }) => chapter === ENTRY_POINTS_CHAPTER && depth === 3);
    const documented = headings.flatMap(({ title }) => codeSpansIn(title));
    const exported = entryPoints.map(({ name }) => name);
    expect(differences(documented, exported)).to.deep.equal([]);
  });

  it('has a signature, a sentence and a link in each row', () => {
    // A pipe with no backslash starts a new cell, even in code, and so pushes the link out of the table.
    const isWhole = ({ cells: [signature, sentence, link] }) =>
      /^`[^`]+`$/.test(signature) && sentence.endsWith('.') && /^\[.+\]\(.+\)$/.test(link);
    expect(rows.filter((row) => !isWhole(row)).map(({ cells }) => cells[0])).to.deep.equal([]);
  });

  it('lists methods only in the chapters that this test checks', () => {
    const checked = Object.values(OWNERS).flatMap(({ chapters }) => chapters);
    const unchecked = rows.filter(({ isMethod, chapter }) => isMethod && !checked.includes(chapter));
    expect(unchecked.map(({ signature }) => signature)).to.deep.equal([]);
  });

  for (const { name, types } of entryPoints) {
    it(`has the exports of ${name}, as they are declared`, () => {
      const declared = types ? exportsOf(join(repository, types)) : new Map();
      const documented = rows.filter(({ isMethod, entryPoint }) => !isMethod && entryPoint === name);
      expect(compare(documented, declared)).to.deep.equal([]);
    });
  }

  for (const [owner, { chapters, interfaces }] of Object.entries(OWNERS)) {
    it(`has the methods of ${owner}, as they are declared`, () => {
      const documented = rows.filter(({ chapter }) => chapters.includes(chapter));
      expect(compare(documented, methodsOf(interfaces()))).to.deep.equal([]);
    });
  }
});

// Reading the page.

function rowsOf({ title, chapter, tokens }) {
  const tables = tokens.filter(({ type, header }) => type === 'table' && header[0].text === 'Signature');
  const entryPoint = chapter === ENTRY_POINTS_CHAPTER ? codeSpansIn(title)[0] : MAIN_ENTRY;
  return tables.flatMap((table) =>
    table.rows.map((row) => {
      const cells = row.map(({ text }) => text);
      const signature = cells[0].replaceAll('`', '');
      const [, name] = /^(?:export |interface |type |\.)?(\w+)/.exec(signature) ?? [];
      return { cells, signature, name, isMethod: signature.startsWith('.'), chapter, entryPoint };
    }),
  );
}

/** Completes a signature such as `.times(count: number)` to a declaration, and parses that. */
function parseSignature({ signature }) {
  try {
    const [node] = parseDeclarations(asDeclaration(signature));
    return { node, signature };
  } catch (error) {
    throw new Error(`The signature ${signature} is not TypeScript: ${error.message}`, { cause: error });
  }
}

function asDeclaration(signature) {
  if (signature.startsWith('interface ')) return signature.endsWith('}') ? signature : `${signature} {}`;
  if (signature.startsWith('type ')) return signature.includes(' = ') ? signature : `${signature} = unknown`;
  if (/^\w+:/.test(signature)) return `declare const ${signature}`;
  return `declare function ${signature.replace(/^\./, '')}`;
}

// Reading the declarations.

/** Returns a Map from the name of each method to its call signatures. */
function methodsOf(interfaces) {
  const methods = new Map();
  for (const member of interfaces.flatMap(membersOf)) {
    const name = memberName(member);
    if (name) methods.set(name, [...(methods.get(name) ?? []), ...signaturesOf(member)]);
  }
  return methods;
}

/** Returns the names of the members of some object types. An optional member has its question mark. */
function keysOf(objectTypes) {
  const members = objectTypes.flatMap(membersOf).filter(memberName);
  return members.map((member) => memberName(member) + (member.node.optional ? '?' : ''));
}

// Comparing the two. Each function returns a sentence for each difference.

function differences(documented, declared, prefix = '') {
  const missing = declared.filter((name) => !documented.includes(name));
  const surplus = documented.filter((name) => !declared.includes(name));
  return [
    ...missing.map((name) => `${prefix}${name} is in the code, but not on the page.`),
    ...surplus.map((name) => `${prefix}${name} is on the page, but not in the code.`),
  ];
}

/** `declared` is a Map from each name to its declarations. */
function compare(documentedRows, declared) {
  const documentedNames = documentedRows.map(({ name }) => name);
  const problems = differences(documentedNames, [...declared.keys()]);
  for (const [name, declarations] of declared) {
    const rowsOfName = documentedRows.filter((row) => row.name === name);
    if (rowsOfName.length === 0 || name === 'default') continue;
    problems.push(...compareDeclarations(name, rowsOfName.map(parseSignature), declarations));
  }
  return [...new Set(problems)];
}

function compareDeclarations(name, documented, declared) {
  const kind = kindOf(declared[0]);
  if (documented.some((form) => kindOf(form) !== kind)) return [`${name} is declared as a ${kind}.`];
  if (kind === 'function') return compareFunctions(name, documented, declared);
  if (kind === 'TSInterfaceDeclaration') return compareInterfaces(documented[0], declared[0]);
  return [];
}

function kindOf({ node }) {
  return node.params || node.parameters ? 'function' : node.type;
}

/** The page may show an interface without its members. If it shows any, it must show all. */
function compareInterfaces({ node, signature }, declared) {
  if (!signature.endsWith('}')) return [];
  const documentedKeys = keysOf([{ node, file: MAIN_TYPES }]);
  return differences(documentedKeys, keysOf([declared]), `${node.id.name}.`);
}

/** The page may join or split overloads. But each of its forms must be one that can be called, and no parameter may be left out. */
function compareFunctions(name, forms, overloads) {
  const declaredLists = overloads.map(parametersOf);
  const problems = [];
  for (const form of forms) {
    const parameters = parametersOf(form);
    const overload = declaredLists.find((declared) => fits(parameters, declared));
    if (overload) problems.push(...compareOptions(name, parameters, overload));
    else problems.push(`No overload has the parameters of ${form.signature}.`);
  }

  const documentedNames = forms.flatMap(parametersOf).map((parameter) => parameter.name);
  for (const parameter of declaredLists.flat()) {
    const isDocumented = namesFor(parameter).some((one) => documentedNames.includes(one));
    if (!isDocumented) problems.push(`The parameter ${parameter.name} of ${name} is not on the page.`);
  }
  return problems;
}

function fits(documented, declared) {
  const hasSameNames = documented.every(
    ({ name }, index) => index < declared.length && namesFor(declared[index]).includes(name),
  );
  const hasRequiredOnes = declared.every(
    ({ isOptional }, index) => isOptional || documented[index]?.isOptional === false,
  );
  return hasSameNames && hasRequiredOnes;
}

/** The page may show a parameter such as `nameOrData` as `name` in one form, and as `data` in another. */
function namesFor({ name }) {
  const alternatives = name.split(/Or(?=[A-Z])/);
  return alternatives.map((alternative) => alternative[0].toLowerCase() + alternative.slice(1));
}

/** Where the page spells out an object of options, it must have the declared keys. */
function compareOptions(name, documented, declared) {
  return documented.flatMap((parameter, index) => {
    const type = parameter.type?.typeAnnotation;
    const literal = (type?.types ?? [type]).find((part) => part?.type === 'TSTypeLiteral');
    if (!literal) return [];
    const [options] = objectTypesIn(declared[index].type, declared[index].file);
    return differences(keysOf([{ node: literal }]), options ? keysOf([options]) : [], `${name}'s option `);
  });
}
