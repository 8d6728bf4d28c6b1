import { join } from 'node:path';
import { expect } from 'chai';
import { execute, modules, workspace } from '../support/workspace.js';

// Each mistake, with the first two lines of what the compiler says of it.
const HEAD = `import { blocks, feature } from 'blockspec';
const start = feature<{ m: Map<string, number> }>('f');
export const needy = blocks<{ auth: string }>().given(() => ({ a: 1 })).when(() => 2).then(() => true);`;

const notCallable = (why) => `This expression is not callable.\n  Type 'Misplaced<"${why}">' has no call signatures.`;
const UNDEFINED =
  /^Argument of type '\(\{ m \}: .*\) => number \| undefined' is not assignable to parameter of type '"This condition may give undefined, which passes\. Compare it: value !== undefined, or value === true\."'\.$/;
const unmet = (text) =>
  new RegExp(
    `^Argument of type 'Blocks<.*>' is not assignable to parameter of type '(?:Fitting<.*> \\| )?"These blocks need the variable auth, ${text}\\."`,
  );

const MISTAKES = {
  'start.given(() => 1).then(() => true)': notCallable('A then needs a when before it. With no when, write expect.'),
  'start.when(() => 1).expect(() => true)': notCallable('An expect cannot follow a when. Write then.'),
  "start.expect(({ m }) => m.get('a'))": UNDEFINED,
  "start.when(() => 1).then('found', ({ m }) => m.get('a'))": UNDEFINED,
  'start.include(needy)': unmet('and nothing before them gives it'),
  'start.given(() => ({ auth: 1 })).include(needy)': unmet('but it has another type here'),
};

const CLOSED_SETTING = `import 'blockspec';
declare module 'blockspec' { interface Types { closed: true } }`;
const CLOSED_HEAD = `import { blocks, feature, fromFile, interactions, label, spec, table } from 'blockspec';
const stocked = feature('f').given(() => ({ repo: 1 }));
const needy = blocks<{ auth: string }>().given(() => ({ a: 1 }));
const rows = table('a');`;

const UNKNOWN = "Property 'rep' does not exist on type '{ repo: number; }'.";
const needsRow = (name) =>
  `Property '${name}' does not exist on type 'NeedsRow<"A text table, a file or other untyped rows need a Row. Write feature<Row>(name).">'.`;
const TRAILING = `This expression is not callable.
  Type 'NeedsRow<"A where after the blocks needs a Row. Write feature<Row>(name), or put typed rows first.">' has no call signatures.`;

const CLOSED_MISTAKES = {
  'stocked.when(({ rep }) => rep.nonsense())': UNKNOWN,
  "stocked.expect('found', ({ rep }) => rep === 1)": UNKNOWN,
  'stocked.when(() => 1).then(interactions(({ rep }) => rep))': UNKNOWN,
  'stocked.expect(label(({ rep }) => rep), () => true)': UNKNOWN,
  "spec('s').setup(() => ({ repo: 1 })).feature('f').expect(({ rep }) => rep === 1)": UNKNOWN,
  'stocked.include(needy)': unmet('and nothing before them gives it'),
  "feature('f').where`a`.expect(() => true)": needsRow('expect'),
  "feature('f').where(table`a`).given(() => 1)": needsRow('given'),
  "feature('f').where(fromFile('a.csv')).when(() => 1)": needsRow('when'),
  'rows[0].a': needsRow('a'),
  'stocked.expect(() => true).where`a`': TRAILING,
  'stocked.expect(() => true).where(fromFile())': TRAILING,
  'stocked.expect(() => true).where([{ a: 1 }])': TRAILING,
};

/** Compiles the files, and returns the text of each error, in whichever file it is. */
async function errorsOf(files) {
  // A library of shared blocks may be compiled with declarations.
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    types: [],
    noEmit: true,
    declaration: true,
    skipLibCheck: true,
  };
  const cwd = workspace({ 'tsconfig.json': JSON.stringify({ compilerOptions }), ...files });
  const { stdout } = await execute(process.execPath, [join(modules, 'typescript/bin/tsc')], { cwd });
  return stdout
    .split(/^\S+: error TS\d+: /m)
    .slice(1)
    .map((error) => error.trim());
}

/** Declares a test for each mistake. `filesWith` gets the code of all the mistakes, and returns the project's files. */
function explains(mistakes, filesWith) {
  let errors;
  before(async () => {
    errors = await errorsOf(filesWith(Object.keys(mistakes).join(';\n')));
    expect(errors, errors.join('\n')).to.have.length(Object.keys(mistakes).length);
  });

  for (const [index, [mistake, text]] of Object.entries(mistakes).entries())
    it(mistake, () => expect(errors[index]).to[typeof text === 'string' ? 'equal' : 'match'](text));
}

it('the compiler can write the declarations of exported blocks and specs', async () => {
  const source = `import { blocks, spec } from 'blockspec';
    export const shared = blocks<{ auth: string }>().given(() => ({ a: 1 })).when(() => 1).then(({ result }) => result === 1);
    export const base = spec('s').setup(() => ({ a: 1 }));`;
  expect(await errorsOf({ 'a.mts': source })).to.deep.equal([]);
});

describe('the compiler explains', () => {
  explains(MISTAKES, (code) => ({ 'a.mts': `${HEAD}\n${code}` }));
});

// The setting holds for the whole project, also if its file is the other kind of module.
for (const [settingFile, specFile] of [
  ['setup.mts', 'a.mts'],
  ['setup.cts', 'a.cts'],
  ['setup.mts', 'a.cts'],
  ['setup.cts', 'a.mts'],
]) {
  describe(`with the closed setting in ${settingFile}, the compiler explains in ${specFile}`, () => {
    explains(CLOSED_MISTAKES, (code) => ({ [settingFile]: CLOSED_SETTING, [specFile]: `${CLOSED_HEAD}\n${code}` }));
  });
}

describe('without the closed setting', () => {
  it('the compiler accepts what the setting refuses', async () => {
    const code = Object.keys(CLOSED_MISTAKES).join(';\n');
    expect(await errorsOf({ 'a.mts': `${CLOSED_HEAD}\n${code}` })).to.deep.equal([]);
  });
});
