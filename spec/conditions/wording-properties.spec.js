import { expect } from 'chai';
import fc from 'fast-check';
import { PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';

// `·` is where a comment or a space may go, `§` a string, and `V` is a local variable.
const CONDITIONS = [
  '() => ·a· === ·1',
  '() => ·(·a === 2·,· §.length > 0)',
  '() => ·expect·(·§·)·.to·.be',
  '() => ·expect·(·§·)·',
  '() => {· expect·(§)·.to.be.a("string")·;· }',
  '() => {· a === 2;· log(§); }',
  '() => {· const V = ·a === 2;· log(§); }',
  '() => {· const V = ·a === 1;· return· V; }'.replace('return·', 'return'),
  '() => {· const V = xs;· V·.includes(§);· }',
  '() => {· const V = expect(xs);· V.includes(1);· }',
  '() => {· const V = (x, y) => x === y; V(§, 1);· return true; }',
  '() => {· const V = { size: 1 };· V.size;· }',
  '() => {· for (const V of xs)· if (V > 5) return true;· }',
  '() => ·xs·.forEach((V) => {· return V > 5;· })',
  '() => ·xs·.every·(·(V) => later(V, §)·)',
  '() => ·xs.map((V) => ·users.get(V)·)',
  '() => ·users·.get·(·§·)·',
  '() => ·users.get(§)·?.name',
  '() => ·[·a === 1,· §·]',
  '() => ·new Promise((V) => ·setTimeout(() => {· log(§); V();· }))',
  '() => {· later(§);· }',
  '() => ·later(§)· !== null',
  '() => {· matches·(§, 1);· }',
];
const CHANGES = ['(V, b) => {· log(§);· return V· !== ·b; }', '(V, b) => ·V.length === b.length· && §.length > 0'];
const WORDS = [
  '!==',
  '--',
  'x.push(1)',
  '{ a === b; }',
  'expect(a)',
  '.every(async',
  'return',
  '=>',
  'rejected',
  'matches(a, b);',
  '(',
  '.map(',
  'Object.is(',
];
const NAMES = ['item', 'should', 'rejected', 'matches', 'assert', 'to', 'on', 'isOk', 'done', 'every', 'expect2'];
const word = fc.constantFrom(...WORDS);
const gap = fc.oneof(
  fc.constantFrom('', ' ', '  '),
  word.map((text) => `/* ${text} */`),
);
const wording = fc.record({
  gaps: fc.array(gap, { minLength: 9, maxLength: 9 }),
  text: word,
  name: fc.constantFrom(...NAMES),
});

function spelt(template, { gaps, text, name }) {
  const left = [...gaps];
  // A local that hides a name which the condition uses would be another program.
  const local = new RegExp(`\\b${name}\\b(?<!\\.${name})`).test(template) ? 'item' : name;
  return template
    .replaceAll('V', local)
    .replaceAll('§', () => JSON.stringify(text))
    .replaceAll('·', () => left.shift());
}

for (const args of [[], PLUGIN]) {
  it(`comments, strings, spaces and the names of locals change no verdict ${args.length > 0 ? 'with' : 'without'} the plugin`, async () => {
    const plain = { gaps: Array(9).fill(''), text: 'text', name: 'item' };
    const wordings = [plain, ...fc.sample(wording, { seed: 25, numRuns: 20 })];
    const groups = [...CONDITIONS, ...CHANGES].map((template) =>
      wordings.map((one) =>
        CHANGES.includes(template)
          ? `when(() => {}).then(changes(() => xs, ${spelt(template, one)}))`
          : `expect(${spelt(template, one)})`,
      ),
    );
    const lines = groups.flat().map((blocks) => `\nfeature('f').${blocks};`);
    const head = 'const [a, xs, users, later] = [1, [1, 2], new Map(), async () => null];';
    const run = await runMocha(withPrelude(head + lines.join('')), { args });
    const verdicts = run.tests.map(({ state, error }, index) => {
      const names = run.doubts
        .filter((doubt) => doubt.startsWith(`spec.mjs:${index + 2}:`))
        .map((doubt) => /\[[\w-]+\]$/.exec(doubt)[0]);
      return [state, error?.message.slice(0, 20), ...names].join(' ');
    });
    expect(verdicts).to.have.length(lines.length);
    expect(new Set(verdicts).size).to.be.above(8);
    for (const [index, verdict] of verdicts.entries())
      expect(verdict, lines[index]).to.equal(verdicts[index - (index % wordings.length)]);
  });
}
