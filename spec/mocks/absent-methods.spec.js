import { doubted, green, red, scenarios, scenariosBothWays } from '../support/run-mocha.js';

const BAN = 'on(repo).mark(anyArgs).never()';
const featureWith = (classes, { declared = BAN, double = 'mock(Repo)', call = 'repo.save?.(1)' } = {}) =>
  `${classes}
  feature('f').given(() => ({ repo: ${double} })).when(({ repo }) => { ${call}; })
    .then(interactions(({ repo }) => { ${declared}; }));`;
const REPO = 'class Repo { save() {} }';
const ABSENT = doubted(/the class of repo has no method mark\. .*mock<Type>\(\).*\[absent-method\]$/);

describe('a limit on a method of mock(Class)', () => {
  const scenario = scenariosBothWays();

  for (const [title, classes, options] of [
    ['a method', 'class Repo { mark() {} }'],
    ['an arrow field', 'class Repo { save() {} mark = () => {}; }'],
    ['a field with no value', 'class Repo { save() {} mark; }'],
    ['an inherited arrow field', 'class Base { mark = () => {}; } class Repo extends Base { save() {} }'],
    ['one that the constructor assigns', 'class Repo { constructor(mark) { this.mark = mark; } save() {} }'],
    ['a field from esbuild', 'class Repo { constructor() { __publicField(this, "mark", () => {}); } save() {} }'],
    ['a field in ES5', 'function Repo() { var _this = this; _this.mark = function () {}; }'],
    [
      'one that an old-style method assigns',
      'function Repo() {} Repo.prototype.init = function () { this.mark = f; };',
    ],
    ['a getter', 'class Repo { get mark() { return () => {}; } }'],
    [
      'a mixin class',
      'const Marks = (Base) => class extends Base { mark = () => {}; }; class Repo extends Marks(Object) { save() {} }',
    ],
    ['a mixin on the prototype', `${REPO} Object.assign(Repo.prototype, { mark() {} });`],
    ['a mixin on the instance', 'class Repo { constructor(api) { Object.assign(this, api); } save() {} }'],
    ['computed names', 'class Repo { constructor(names) { for (const name of names) this[name] = f; } save() {} }'],
    ['a class whose methods are all abstract', 'class Repo {}'],
    ['an abstract method that the class calls', 'class Repo { save() { this.mark(); } }'],
    ['an abstract method that the subject calls', REPO, { declared: 'on(repo).mark(2).never()', call: 'repo.mark(1)' }],
    ['a nested double', REPO, { declared: 'on(repo).orders.mark(anyArgs).never()' }],
    ['data', REPO, { double: 'mock(Repo, { db: { mark() {} } })', declared: 'on(repo).db.mark(anyArgs).never()' }],
    ['a property', REPO, { declared: "onGet(repo, 'mark').never()" }],
    ['an interface', '', { double: 'mock()' }],
    ['no limit', REPO, { declared: 'on(repo).mark(anyArgs).anyTimes()' }],
  ]) {
    scenario(`is not doubted for ${title}`, featureWith(classes, options), green);
  }

  for (const [title, classes, options] of [
    ['a renamed method', 'class Repo { setStatus() {} } // was mark()', { call: 'repo.setStatus(1)' }],
    ['a renamed arrow field', 'class Repo { markAll = () => {}; unmark = () => {}; }'],
    ['a name that the class only calls on another object', 'class Repo { save() { this.db.mark(); } }'],
    ['a static method', 'class Repo { static mark() {} save() {} }'],
    ['.atMost()', REPO, { declared: 'on(repo).mark(anyArgs).atMost(1)' }],
  ]) {
    scenario(`is doubted for ${title}`, featureWith(classes, options), ABSENT);
  }

  scenario(
    'is doubted in a given',
    `${REPO} feature('f').given(() => ({ repo: mock(Repo) })).and(({ repo }) => { ${BAN}; }).expect(() => true);`,
    ABSENT,
  );
  scenario('still fails on a call', featureWith(REPO, { call: 'repo.mark()' }), red('Too many calls'));

  const strictScenario = scenarios({ env: { BLOCKSPEC_STRICT: 'all' } });
  strictScenario('fails under strict', featureWith(REPO), red('[absent-method]'));
  strictScenario('can be allowed', featureWith(REPO).replace("('f')", "('f').allow('absent-method')"), green);
});

describe('a limit on a method that only TypeScript declares', () => {
  const files = {
    'compiled.mjs': 'export class Repo { save() {} }',
    'compiled.d.mts': 'export declare abstract class Repo { save(): void; abstract mark(): void; }',
  };
  const INHERITED = "import { Repo as Base } from '../compiled.mjs'; class Repo extends Base {}";

  for (const extension of ['ts', 'mts']) {
    const scenario = scenarios({ extension, files, args: ['--import=tsx'] });
    for (const [title, classes] of [
      ['an abstract method', 'abstract class Repo { save() {} abstract mark(id: number): void; }'],
      ['an abstract field', 'abstract class Repo { save() {} abstract readonly mark: () => void; }'],
      ['an optional method', 'class Repo { save() {} mark?(): void; }'],
      ['a method of a merged interface', 'interface Repo { mark(): void } class Repo { save() {} }'],
      ['an abstract method of a compiled base class', INHERITED],
    ]) {
      scenario(`is not doubted for ${title}, in a .${extension} file`, featureWith(classes), green);
    }
    scenario(
      `is doubted for a renamed abstract method, in a .${extension} file`,
      featureWith('abstract class Repo { save() {} abstract markAll(): void; abstract unmark(): void; }'),
      ABSENT,
    );
  }
});
