import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';

const SUBJECT = `
  export function price(count) {
    if (count > 10) return count * 8;
    if (count < 0) throw new RangeError('negative');
    return count * 10;
  }`;
const SPECS = {
  plain: `
    import assert from 'node:assert';
    import { price } from './price.mjs';
    describe('prices', () => {
      let shop;
      before(() => (shop = { isOpen: true }));
      after(() => (shop.isOpen = false));
      it('are numbers', () => assert(shop.isOpen && typeof price(2) === 'number'));
    });`,
  feature: `
    import { resource, spec } from 'blockspec';
    import { price } from './price.mjs';
    const shop = resource('shop', { scope: 'spec', start: () => ({ isOpen: true }), stop: (it) => (it.isOpen = false) });
    spec('prices').use(shop).feature('are numbers').expect(({ shop }) => shop.isOpen && typeof price(2) === 'number');`,
};

describe('under Stryker', () => {
  it('a weak spec kills the same mutants as its plain Mocha twin', async () => {
    // Stryker's runner for Mocha does not take Mocha 12.
    const { folder, run } = await createProject([
      await pack(),
      'mocha@11',
      '@stryker-mutator/core@9',
      '@stryker-mutator/mocha-runner@9',
    ]);
    writeFileSync(join(folder, 'price.mjs'), SUBJECT);
    const outcomes = {};
    for (const [name, spec] of Object.entries(SPECS)) {
      const config = {
        testRunner: 'mocha',
        mutate: ['price.mjs'],
        reporters: ['json'],
        concurrency: 1,
        mochaOptions: { spec: ['price.spec.mjs'] },
      };
      writeFileSync(join(folder, 'price.spec.mjs'), spec);
      writeFileSync(join(folder, 'stryker.config.json'), JSON.stringify(config));
      const { code, stdout, stderr } = await run('stryker', 'run');
      expect(code, stdout + stderr).to.equal(0);
      const { mutants } = JSON.parse(readFileSync(join(folder, 'reports/mutation/mutation.json'), 'utf8')).files[
        'price.mjs'
      ];
      outcomes[name] = Object.fromEntries(mutants.map(({ id, status }) => [id, status]));
    }
    expect(outcomes.feature).to.deep.equal(outcomes.plain);
    expect(Object.values(outcomes.feature)).to.include('Survived').and.include('Killed');
  });
});
