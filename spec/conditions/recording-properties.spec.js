import { expect } from 'chai';
import fc from 'fast-check';
import { PLUGIN, runMocha, withPrelude } from '../support/run-mocha.js';

const LEAVES = ['0', '1', "'a'", 'null', 'undefined', 'n', 'n++', '--n', 'box', 'box.got', 'list', 'typeof missing'];
const SHAPES = [
  ...['+', '<', '===', '&&', '||', '??', ','].map((operator) => `(A ${operator} B)`),
  ...['!A', '(-(A))', '(typeof A)', '(void A)', '(await A)', '(A ? B : C)', '(n = A)', '(n ||= A)', '(box.set = A)'],
  ...['(A).got', '(A)?.got.length', '(A)?.[B]', '(A).self(B)', '(A)?.self(B).got', '(A).none?.(B).got', '(A)(B)'],
  ...['note(A)', 'note(...[A, B])', 'note(...A)', 'box.self(A)', '(box.self)(A)', '(box?.self)(A)', 'box[A]'],
  ...['list.push(A)', 'list.pop()', '[A, B]', '({ a: A, ...B })', '({ n, [A]: B })', '`${A}-${B}`', 'box.self`${A}`'],
  ...['new Made(A)', 'new (A)(B)', '(delete box[A])', '(delete (A)?.x)', '(A in box)', 'fail(A)', '(() => A)'],
  '([n] = [A])',
];

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof({ maxDepth: 4 }, fc.constantFrom(...LEAVES), { weight: 4, arbitrary: tie('compound') }),
  compound: fc
    .tuple(fc.constantFrom(...SHAPES), tie('expression'), tie('expression'), tie('expression'))
    .map(([shape, A, B, C]) => shape.replace(/\b[ABC]\b/g, (name) => ({ A, B, C })[name]))
    .filter((text) => !/\(\(?\) => .*await/.test(text)),
}));
const expressions = fc.sample(expression, { seed: 7, numRuns: 1500 });

const WORLD = `
  let n, list, box, effects;
  const short = (value) => Array.isArray(value) ? value.map((item) => item === value ? 'itself' : typeof item) : Object(value) === value ? typeof value : String(value);
  const note = (...args) => (effects.push(['note', args.map(short)]), args[0]);
  const fail = (value) => { throw new RangeError('got ' + short(value)); };
  class Made { constructor(value) { effects.push(['new', short(value)]); } }
  const keep = (value) => (effects.push(['value', short(value)]), true);
  Function.prototype[Symbol.toPrimitive] = () => 'a function';
  beforeEach(() => {
    [n, list, effects] = [1, [], []];
    box = {
      get got() { effects.push('get'); return n; },
      set set(value) { effects.push(['set', short(value)]); },
      self(value) { effects.push(['self', this === box, short(value)]); return this; },
    };
  });
  afterEach(() => log([effects, short(n), short(list)]));`;

describe('recording', () => {
  it('changes neither the value, the order of effects nor the error of a random expression', async () => {
    const features = expressions.map(
      (text) => `feature('f').expect(${text.includes('await') ? 'async ' : ''}() => keep(${text}));`,
    );
    const spec = withPrelude([WORLD, ...features].join('\n'));
    const [plain, recorded] = await Promise.all([
      runMocha(spec, { needsOwnProcess: true }),
      runMocha(spec, { args: PLUGIN, needsOwnProcess: true }),
    ]);
    expect(plain.tests, plain.stderr).to.have.length(expressions.length);
    expect(plain.states).to.include.members(['passed', 'failed']);
    expect(recorded.messages.join()).to.include('Thrown in this condition');

    const outcome = ({ tests, log }, index) => {
      const { error } = tests[index];
      return { name: error?.name, message: error?.message.split('\n')[0], effects: log[index] };
    };
    for (const [index, text] of expressions.entries())
      expect(outcome(recorded, index), text).to.deep.equal(outcome(plain, index));
  });
});
