// node spec/bench/beside-stryker.js
// What --probe=when and Stryker each find in one small spec, and how long each takes.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, pack } from '../support/install.js';

const FILES = {
  'cart.mjs': `export class Cart {
    lines = new Map();
    discount = 0;
    add(item, cents) {
      if (cents <= 0) throw new RangeError('A price must be positive');
      this.lines.set(item, cents);
    }
    remove(item) { this.lines.delete(item); }
    redeem(percent) { this.discount = Math.min(percent, 50); }
    get total() {
      const sum = [...this.lines.values()].reduce((a, b) => a + b, 0);
      return (sum * (100 - this.discount)) / 100 + (sum >= 5000 ? 0 : 400);
    }
  }`,
  'cart.spec.mjs': `import { spec, thrown } from 'blockspec'; import { Cart } from './cart.mjs';
    const carts = spec('Carts').setup(() => ({ cart: new Cart() }));
    carts.feature('adding').when(({ cart }) => cart.add('tea', 300)).then(({ cart }) => cart.total === 700);
    carts.feature('a bad price').when(({ cart }) => cart.add('tea', -1)).then(thrown(RangeError));
    carts.feature('free delivery').when(({ cart }) => cart.add('pot', 6000)).then(({ cart }) => cart.total === 6000);
    // Two slips: nothing was there to remove, and the check is too weak.
    carts.feature('removing').when(({ cart }) => cart.remove('tea')).then(({ cart }) => cart.lines.size === 0);
    carts.feature('redeeming').given(({ cart }) => cart.add('tea', 300)).when(({ cart }) => cart.redeem(10)).then(({ cart }) => cart.total <= 700);`,
  'stryker.config.json': JSON.stringify({
    testRunner: 'mocha',
    mutate: ['cart.mjs'],
    reporters: ['json'],
    concurrency: 1,
    mochaOptions: { spec: ['cart.spec.mjs'] },
  }),
};

const { folder, run } = await createProject([
  await pack(),
  'mocha@11',
  '@stryker-mutator/core@9',
  '@stryker-mutator/mocha-runner@9',
]);
for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);

async function timed(...command) {
  const start = performance.now();
  const { stderr } = await run(...command);
  console.log(`\n${command.join(' ')}: ${Math.round(performance.now() - start)} ms\n${stderr}`);
}

await timed('mocha', 'cart.spec.mjs');
await timed('mocha', 'cart.spec.mjs', '--probe=when');
await timed('stryker', 'run');
const { mutants } = JSON.parse(readFileSync(join(folder, 'reports/mutation/mutation.json'), 'utf8')).files['cart.mjs'];
const survivors = mutants.filter(({ status }) => status !== 'Killed');
console.log(`${survivors.length} of ${mutants.length} mutants survive:`);
for (const { location, replacement } of survivors) console.log(`  line ${location.start.line}: ${replacement}`);
