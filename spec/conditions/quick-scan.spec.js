// The quick scan answers for simple functions, so that the parser need not load. Wherever it answers, the parser must agree.
// Neither is public, so this test bundles the two modules.

import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import fc from 'fast-check';

const SEED = 41;
const RUNS = 20_000;

function loadModules() {
  const contents = `
    export { factsOf } from '../../lib/conditions/source/facts.js';
    export { simpleShapeOf } from '../../lib/conditions/source/quick-scan.js';`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: dirname(fileURLToPath(import.meta.url)) },
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    packages: 'external',
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0].text, ['module', 'require'])(module, createRequire(import.meta.url));
  return module.exports;
}

// The generators below make the text of functions. They mix everyday code with the words and forms that the rules look for.

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const mostly = (usual, ...rare) => fc.oneof({ weight: 4 * rare.length, arbitrary: usual }, ...rare);
/** Makes text from a template whose holes are generators. */
const code = (strings, ...holes) => fc.tuple(...holes).map((parts) => String.raw({ raw: strings }, ...parts));
const several = (item, separator, minLength = 1) =>
  fc.array(item, { minLength, maxLength: 3 }).map((items) => items.join(separator));

const variable = oneOf('a b list result undefined');
const literal = mostly(
  oneOf(`0 1 10 true false null 'text' "text" [] {}`),
  oneOf(String.raw`'' '(' ')' "=>" '\'' 'a,1)' 1.5 1n -1 [1] /x/ ${'`x`'}`),
);
const member = mostly(
  oneOf('length name size get total'),
  oneOf('every some filter findLast forEach map all then catch includes has isEmpty calledOnce should expect rejects'),
);
const functionName = mostly(
  oneOf('sum load assertValid'),
  oneOf('expect expect2 chai.expect assert assert.ok matches matches2 matchesSnapshot step testStep Promise.all'),
  fc.constantFrom('(0, lib.sum)', '(0, import_chai.expect)', '(0, lib.step)', '(0, assert_1.default)'),
);
const operator = mostly(oneOf('=== === !== < >= && || + -'), oneOf('== != ?? = , * / & in instanceof'));
const callback = fc.constantFrom('(x) => x > 1', 'async (x) => x', '() => { a === 1; }', 'function () { a === 1; }');

const { expression, args } = fc.letrec((tie) => ({
  args: several(mostly(tie('expression'), callback), ', ', 0),
  chain: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'code' },
    variable,
    code`${tie('chain')}${mostly(fc.constant('.'), fc.constant('?.'))}${member}`,
    code`${tie('chain')}.${member}(${tie('args')})`,
    code`${tie('chain')}[${fc.oneof(variable, literal)}]`,
    code`${functionName}(${tie('args')})`,
  ),
  operand: fc.oneof(tie('chain'), literal),
  expression: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'code' },
    { weight: 6, arbitrary: tie('operand') },
    { weight: 6, arbitrary: code`${tie('expression')} ${operator} ${tie('operand')}` },
    code`${oneOf('! await await void typeof new')} ${tie('chain')}`,
    code`(${tie('expression')})`,
    code`(${variable} === ${literal}, ${tie('operand')})`,
    code`${tie('operand')} ? ${tie('operand')} : ${tie('operand')}`,
  ),
}));

const simpleArgs = mostly(several(fc.oneof(variable, literal), ', '), args);
const linkingWords = mostly(oneOf('.to .to.be .to.deep'), oneOf('.to.not .not.to .to.eventually .resolves'));
const lastWord = fc.oneof(
  code`.${oneOf('equal eq above include')}(${simpleArgs})`,
  oneOf('.true .ok .empty .be .throw .fulfilled'),
);
const assertion = fc.oneof(
  code`${mostly(fc.constant('expect'), oneOf('expect2 chai.expect'))}(${simpleArgs})${linkingWords}${lastWord}`,
  code`${oneOf('assert assert.ok assert.isOk assert.equal assert.notEqual assert.notStrictEqual assert.rejects')}(${simpleArgs})`,
);
const declaration = mostly(
  code`on(${variable}).${member}(${simpleArgs})${oneOf('.once() .never() .returns(1) .times(2)')}`,
  code`onEvent(${variable}, "done").twice()`,
  code`noOtherCalls(${variable})`,
);

/** An arrow function whose body is mostly made of `usual`. */
function functionOf(usual, shortBody) {
  const part = mostly(usual, expression, assertion);
  const statement = code`${mostly(fc.constant(''), fc.constantFrom('await ', 'return ', 'void '))}${part}`;
  const block = fc
    .constantFrom('; ', ';\n', '\n')
    .chain((separator) => code`{ ${several(statement, separator)}${fc.constantFrom(';', '')} }`);
  const head = fc.constantFrom('async () =>', 'async ({ a, list }) =>', '({ a, b }, iteration) =>', 'a =>');
  return code`${head} ${fc.oneof(block, shortBody)}`;
}

/** Returns `undefined` for text that is no valid function, such as one with `await` but no `async`. */
function compile(text) {
  try {
    return compileFunction(`return [${text}][0];`)();
  } catch {
    return undefined;
  }
}

const DECLARATION_SLIPS = ['dropped-comparison', 'returned-comparison', 'early-check'];
const ONLY_DECLARATION_SLIPS = ['returned-comparison', 'early-check'];

/** For each role, the functions to try, the facts that its rules ask for, and the shapes that the scan can answer with. */
const ROLES = {
  condition: {
    functions: functionOf(assertion, fc.oneof(expression, assertion)),
    shapes: ['call', 'value'],
    factsInUse: (facts) => ({
      slips: facts.slips.filter(({ kind }) => !ONLY_DECLARATION_SLIPS.includes(kind)),
      undefinedIsMissing: facts.undefinedIsMissing,
      // This is asked only of a condition that has passed with `undefined`.
      mayLackAnswer: facts.mayLackAnswer && !facts.undefinedIsMissing,
      endsAtExpect: facts.endsAtExpect,
      passesByResolving: facts.passesByResolving,
      returnsList: facts.returnedList !== undefined,
      returnsLookup: facts.returnedLookup !== undefined,
      predicateMethods: facts.predicateMethods,
      callsMap: facts.calledNames.has('map'),
      matches: facts.matches,
      matchesSnapshot: facts.matchesSnapshot,
      stepCount: facts.steps.length,
    }),
  },
  declarations: {
    functions: functionOf(declaration, fc.oneof(expression, declaration)),
    shapes: ['call'],
    factsInUse: (facts) => facts.slips.filter(({ kind }) => DECLARATION_SLIPS.includes(kind)),
  },
};

describe('the quick scan', () => {
  let factsOf, simpleShapeOf;
  before(() => ({ factsOf, simpleShapeOf } = loadModules()));

  for (const [role, { functions, shapes, factsInUse }] of Object.entries(ROLES)) {
    it(`finds the same facts as the parser for the role '${role}'`, () => {
      const answered = [];
      const agrees = fc.property(functions, (text) => {
        const shape = simpleShapeOf(text, role);
        const fn = shape && compile(text);
        if (typeof fn !== 'function' || String(fn) !== text) return;
        answered.push(shape);
        // With the role 'other', a function is always parsed.
        expect(factsInUse(factsOf(fn, role))).to.deep.equal(factsInUse(factsOf(fn, 'other')));
      });
      fc.assert(agrees, { seed: SEED, numRuns: RUNS });

      // A scan that never answers would agree too.
      for (const shape of shapes) expect(answered.filter((other) => other === shape).length).to.be.above(200);
    });
  }

  it("leaves every function with the role 'other' to the parser", () => {
    expect(factsOf(() => 1 === 2, 'other').returnsOnlyComparisons).to.equal(true);
    expect(factsOf(() => 1 === 2, 'condition').returnsOnlyComparisons).to.equal(false);
  });
});
