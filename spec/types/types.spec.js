import { expect } from 'chai';
import { execute, repository } from '../support/workspace.js';

describe('the types', () => {
  it('accept the examples and every right use, and refuse each marked misuse', async () => {
    expect(await execute('npx', ['tsc', '--project', 'spec/types'], { cwd: repository })).to.include({
      stdout: '',
      code: 0,
    });
  });
});
