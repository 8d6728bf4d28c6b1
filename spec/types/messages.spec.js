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

describe('the compiler explains', () => {
  let errors;
  before(async () => {
    // A library of shared blocks may be compiled with declarations.
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      types: [],
      noEmit: true,
      declaration: true,
      skipLibCheck: true,
    };
    const cwd = workspace({
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'a.mts': `${HEAD}\n${Object.keys(MISTAKES).join(';\n')}`,
    });
    const { stdout } = await execute(process.execPath, [join(modules, 'typescript/bin/tsc')], { cwd });
    errors = stdout
      .split(/^a\.mts.*: error TS\d+: /m)
      .slice(1)
      .map((error) => error.trim());
    expect(errors, stdout).to.have.length(Object.keys(MISTAKES).length);
  });

  for (const [index, [mistake, text]] of Object.entries(MISTAKES).entries())
    it(mistake, () => expect(errors[index]).to[typeof text === 'string' ? 'equal' : 'match'](text));
});
