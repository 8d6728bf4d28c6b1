import { expect } from 'chai';
import { execute, repository, workspace } from '../support/workspace.js';

function compile(project) {
  return execute(process.execPath, ['node_modules/typescript/bin/tsc', '--project', project], { cwd: repository });
}

describe('the types', () => {
  it('accept the examples and every right use, and refuse each marked misuse', async () => {
    expect(await compile('spec/types')).to.include({
      stdout: '',
      code: 0,
    });
  });

  it('know every variable under the closed setting', async () => {
    expect(await compile('spec/types/closed')).to.include({ stdout: '', code: 0 });
  });

  it('accept the typed features and their fixture files, under the closed setting', async () => {
    const { stdout, code } = await compile('spec');
    expect({ stdout, code }).to.deep.equal({ stdout: '', code: 0 });
  });

  describe('say the cause in one line', () => {
    const MISTAKES = {
      'on(store).load()': 'Expected 1 arguments, but got 0.',
      'on(store).save(1)': 'Expected 2 arguments, but got 1.',
      "on(store).load('1')": "Argument of type 'string' is not assignable to parameter of type 'Arg<number>'.",
      "on(store).load(1).returns('x')":
        "Argument of type 'string' is not assignable to parameter of type 'Promise<string>'.",
      "on(store).put(like({ nme: 'a' }))":
        /^Object literal may only specify known properties, (?:and|but) 'nme' does not exist/,
      'on(store).lod(1)': /^Property 'lod' does not exist .* Did you mean 'load'\?$/,
      "mock<Store>('store', { size: 'big' })": `Type 'string' is not assignable to type 'number | Member<"size"> | undefined'.`,
      "mock<Store>('store', { owner: { name: 1 } })": `Type 'number' is not assignable to type 'string | Member<"name"> | undefined'.`,
      "mock<Store>('store', { sise: 1 })":
        "Object literal may only specify known properties, and 'sise' does not exist in type 'Data<Store>'.",
    };
    let errors;
    before(async () => {
      const compilerOptions = { strict: true, module: 'nodenext', types: [], noEmit: true, skipLibCheck: true };
      const cwd = workspace({
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'a.mts': `import { like, mock, on } from 'blockspec';
          interface Store { put(user: { name: string }): void; size: number; owner: { name: string }; load(id: number): Promise<string>; save(id: number, text: string): void }
          const store = mock<Store>('store');
          ${Object.keys(MISTAKES).join(';\n')}`,
      });
      const { stdout } = await compile(cwd);
      errors = stdout
        .trim()
        .split(/^.*a\.mts.*: error TS\d+: /m)
        .slice(1)
        .map((error) => error.trim());
    });
    for (const [index, [mistake, text]] of Object.entries(MISTAKES).entries())
      it(`for ${mistake}`, () => expect(errors[index]).to[typeof text === 'string' ? 'equal' : 'match'](text));
  });
});
