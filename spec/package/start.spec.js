import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { execute, repository, workspace } from '../support/workspace.js';

describe('the compiled code that is kept between runs', () => {
  it('is made anew when it is damaged, or the library has changed', async function () {
    if (process.env.NODE_V8_COVERAGE) this.skip();
    const cwd = workspace({
      'inner/a.cjs': "console.log(String(require('./node_modules/copy/dist/index.cjs').anyArgs))",
    });
    const [dist, cache] = ['copy/dist', '.cache/blockspec'].map((path) => join(cwd, 'inner/node_modules', path));
    cpSync(join(repository, 'dist'), dist, { recursive: true });
    const run = async () => (await execute(process.execPath, ['inner/a.cjs'], { cwd })).stdout.trim();
    expect(await run()).to.equal('anyArgs');

    const kept = join(cache, readdirSync(cache)[0]);
    const whole = readFileSync(kept);
    writeFileSync(kept, whole.subarray(0, whole.length / 2));
    expect(await run()).to.equal('anyArgs');
    expect(readFileSync(kept).length).to.be.above(whole.length * 0.9);

    // The same length, which is all that V8 looks at.
    const bundle = join(dist, 'blockspec.cjs');
    writeFileSync(bundle, readFileSync(bundle, 'utf8').replace('() => "anyArgs"', '() => "patched"'));
    expect(await run()).to.equal('patched');
  });
});
