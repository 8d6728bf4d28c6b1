import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'chai';

const ENTRY_POINTS = {
  blockspec: `_ anyArgs blocks step capture captureOutput changes combine configure currentIteration eventually feature fromFile fromFixtures inAnyOrder interactions
    fakeClock label like listen matches matchesSnapshot mock noOtherCalls not notThrown on onAnyCall onCall onEvent onGet onSet resource restoreEnv row same spec spy table tempDir that
    closeTo containing matching
    thrown use verifyAll verifyEach zip`,
  'blockspec/plugin': 'mochaGlobalSetup mochaGlobalTeardown mochaHooks',
  'blockspec/reporter': 'default module.exports',
  'blockspec/allure': 'allure',
  'blockspec/fast-check': 'forAll',
  'blockspec/eslint': 'default',
};
const TYPES = `Attachment Block BlockResult Blocks Step StepResult Capture Double Extension FeatureInfo Interaction Iteration IterationResult Listener Matcher
  Report Resource RunInfo Spec SpecInfo Status Types VisitedFeature`;

const types = new URL('../../dist/types/entries/', import.meta.url);
const exported = [
  ...readFileSync(new URL('index.d.ts', types), 'utf8').matchAll(/export (type )?\{([^}]*)\} from '(.*)\.js'/g),
].flatMap(([, isType, names, module]) => names.match(/\w+/g).map((name) => ({ name, isType, module })));

// A name that has been released must stay, so these lists only grow.
describe('the public names', () => {
  // Loading the plugin must not instrument the other tests in this process.
  before(() => (process.env.BLOCKSPEC_RECORD = '0'));
  after(() => delete process.env.BLOCKSPEC_RECORD);

  for (const [entry, names] of Object.entries(ENTRY_POINTS)) {
    it(`of ${entry}`, async () => expect(Object.keys(await import(entry))).to.have.members(names.split(/\s+/)));
  }

  it('of the types', () =>
    expect(exported.filter(({ isType }) => isType).map(({ name }) => name)).to.have.members(TYPES.split(/\s+/)));

  it('are the same under require', async () => {
    const require = createRequire(import.meta.url);
    expect(require('blockspec').feature).to.equal((await import('blockspec')).feature);
    expect(require('blockspec/reporter')).to.equal((await import('blockspec/reporter')).default);
  });

  it('all have TSDoc with an example', () => {
    const isDocumented = ({ name, module }) =>
      new RegExp(`@example\\s(?:(?!\\*/)[^])*\\*/\\nexport (declare )?\\w+ ${name}\\b`).test(
        readFileSync(new URL(`${module}.d.ts`, types), 'utf8'),
      );
    expect(exported.filter((one) => !isDocumented(one))).to.deep.equal([]);
  });
});
