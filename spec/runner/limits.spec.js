import { expect } from 'chai';
import { green, PARALLEL, red, runMocha, scenariosBothWays, withPrelude } from '../support/run-mocha.js';

const nestedSteps = (
  depth,
) => `const nest = (n) => step('s', async () => { await null; if (n > 1) await nest(n - 1); });
  feature('f').timeout(0).when(() => nest(${depth})).then(notThrown());`;
const nestedIncludes = (depth) => `let chain = blocks().expect(() => true);
  for (let n = 1; n < ${depth}; n++) chain = blocks().include(chain);
  feature('f').include(chain);`;
const attaching = (content) => `feature('f').timeout(0).expect((_vars, { attach }) => attach('video', ${content}));`;

describe('the limits of steps, includes and attachments', () => {
  const scenario = scenariosBothWays();

  scenario('refuses steps that nest too deeply', nestedSteps(3000), red('Steps are nested more than 1,000 deep'));
  scenario('accepts 1,000 nested includes', nestedIncludes(1000), green);
  scenario('refuses includes that nest too deeply, in a few lines', nestedIncludes(10_000), (run) => {
    run.expectRed('.include() is nested more than 1,000 deep');
    expect(run.message.split('\n')).to.have.length.below(10);
  });
  scenario(
    'accepts a long chain of shared blocks',
    `let chain = blocks().expect(() => true);
    for (let n = 0; n < 12_000; n++) chain = chain.and(() => true);
    feature('f').timeout(0).include(chain);`,
    green,
  );
  scenario('accepts an attachment of 16 MB', attaching('Buffer.alloc(16 * 2 ** 20)'), green);
  scenario(
    'refuses an attachment that no report could hold',
    attaching('Buffer.alloc(257 * 2 ** 20)'),
    red('given 257 MB'),
  );

  for (const [kind, content] of Object.entries({
    bytes: 'Buffer.alloc(100 * 2 ** 20)',
    text: "'é'.repeat(50 * 2 ** 20)",
  })) {
    it(`refuses 100 MB of ${kind} in a worker with a heap of 512 MB`, async () => {
      const env = { NODE_OPTIONS: '--max-old-space-size=512' };
      const run = await runMocha(withPrelude(attaching(content)), { args: PARALLEL, env, needsOwnProcess: true });
      run.expectRed(/attach\(\) was given 100 MB for 'video', and the limit in this process is \d\d MB/);
    });
  }

  it('reports steps that are nested as deeply as they may be', async () => {
    const args = [...PARALLEL, '--reporter-option', 'json=run.json,junit=run.xml,html=run.html'];
    const run = await runMocha(withPrelude(nestedSteps(1000)), { reporter: 'blockspec/reporter', args });
    expect(run.code, run.stderr).to.equal(0);
    expect(run.read('run.json').match(/"label": ?"s"/g)).to.have.length(1000);
  });
});

describe('the stack of an async step that fails in a helper', () => {
  const scenario = scenariosBothWays();

  scenario(
    'has each line that led to the step, once',
    `const logIn = () => step('log in', async () => { await sleep(1); throw new Error('boom'); });
    const signUp = () => step('sign up', async () => { await sleep(1);
      await logIn(); });
    feature('f').when(async () => { await sleep(1);
      await signUp();
    }).then(() => true);`,
    (run) => {
      const lines = Array.from(run.errors[0].stack.matchAll(/spec\.mjs:(\d+):\d+/g), ([, line]) => Number(line));
      const [, thrownAt] = lines;
      expect(lines.map((line) => line - thrownAt)).to.deep.equal([3, 0, 0, 2, 1, 4]);
    },
  );
});
