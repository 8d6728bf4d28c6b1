import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';
import { execute } from '../support/workspace.js';

const SPEC = `
  import { feature } from 'blockspec';
  feature('row #n').expect(({ n }) => n === 1).where([{ n: 1 }, { n: 2 }]);
  feature('slow').timeout(50).expect(() => new Promise(() => {})).cleanup(async () => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    console.log('cleanup');
  });
  feature('misuse').expect(({ typo }) => typo);`;

/** WebdriverIO's own adapter, as its worker runs it, but with no browser. */
const WORKER = `
  import adapter from '@wdio/mocha-framework';
  const config = {
    rootDir: process.cwd(),
    mochaOpts: { retries: Number(process.argv[2]) },
    beforeTest: [({ title }) => console.log('before', title)],
    afterTest: [({ title }, _context, { passed, error }) => console.log('after', title, passed, error?.message.slice(0, 9) ?? '')],
  };
  const run = await adapter.init('0-0', config, [process.cwd() + '/a.spec.mjs'], {}, { emit() {} });
  console.log('failures', await run.run());`;

describe('under WebdriverIO', () => {
  it('beforeTest and afterTest fire around each iteration, and the verdicts stay', async () => {
    const { folder } = await createProject([await pack(), '@wdio/mocha-framework@9']);
    writeFileSync(join(folder, 'a.spec.mjs'), SPEC);
    writeFileSync(join(folder, 'worker.mjs'), WORKER);
    const linesOf = async (retries) => {
      const env = { WDIO_WORKER_ID: '0-0' };
      const { stdout } = await execute(process.execPath, ['worker.mjs', retries, '--shard=1/9'], { cwd: folder, env });
      return stdout.trim().split(/\s*\n/);
    };
    expect(await linesOf('0')).to.deep.equal([
      'before row 1',
      'after row 1 true',
      'before row 2',
      'after row 2 false Condition',
      'before slow',
      'cleanup',
      'after slow false Timeout o',
      'before misuse',
      'after misuse false No variab',
      'failures 3',
    ]);
    const retried = (await linesOf('1')).filter((line) => line.startsWith('before'));
    expect(retried.join()).to.equal('before row 1,before row 2,before row 2,before slow,before slow,before misuse');
  });
});

describe('under Jest', () => {
  it('a feature says that Mocha is needed', async () => {
    const { folder, run } = await createProject([await pack(), 'jest@30']);
    writeFileSync(join(folder, 'a.test.js'), "require('blockspec').feature('f').expect(() => true);");
    const { code, stderr } = await run('jest');
    expect([code, stderr.includes('blockspec needs Mocha')], stderr).to.deep.equal([1, true]);
  });
});
