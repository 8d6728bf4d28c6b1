import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';

const SPEC = `
  const { feature } = require('blockspec');
  const { expect } = require('chai');
  const { ethers } = require('hardhat');
  // Deploying the code 0x60006000fd reverts at once.
  const send = async (data) => (await ethers.getSigners())[0].sendTransaction({ data });
  feature('true').expect(() => expect(send('0x00')).not.to.be.reverted);
  feature('true and awaited').expect(async () => await expect(send('0x60006000fd')).to.be.reverted);
  feature('false').expect(() => expect(send('0x60006000fd')).not.to.be.reverted);
  feature('false and async').expect(async () => expect(send('0x00')).to.be.reverted);`;

describe('with Hardhat’s matchers', () => {
  it('an assertion passes if it is true, and only then', async () => {
    const { folder, run } = await createProject([
      await pack(),
      'hardhat@2',
      'ethers@6',
      'chai@4',
      'mocha@10',
      '@nomicfoundation/hardhat-ethers@3',
      '@nomicfoundation/hardhat-chai-matchers@2',
    ]);
    writeFileSync(join(folder, 'hardhat.config.js'), "require('@nomicfoundation/hardhat-chai-matchers');");
    writeFileSync(join(folder, 'spec.js'), SPEC);
    const { stdout, stderr } = await run('mocha', '--reporter', 'json', '--timeout', '30000', 'spec.js');
    expect(stdout, stderr).not.to.equal('');
    const { passes, failures } = JSON.parse(stdout);
    expect(passes.map(({ title }) => title)).to.deep.equal(['true', 'true and awaited']);
    expect(failures.map(({ err }) => err.message.split('\n')[0]).join()).to.match(/NOT to be reverted.*to be reverted/);

    // Mocha's own command would not set Hardhat up.
    const config =
      "require('@nomicfoundation/hardhat-chai-matchers'); module.exports = { mocha: { reporter: 'blockspec/reporter' } };";
    writeFileSync(join(folder, 'hardhat.config.js'), config);
    expect((await run('hardhat', 'test', '--no-compile', 'spec.js')).stdout)
      .to.include('2 failing')
      .and.not.include('Rerun');
  });
});
