// Real libraries in virtual time, with no ticking.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { createProject, pack } from '../support/install.js';

const SPEC = `
  import { setTimeout as sleep } from 'node:timers/promises';
  import { _, fakeClock, interactions, matches, mock, on, spec } from 'blockspec';
  import lodash from 'lodash';
  import PQueue from 'p-queue';
  import pRetry from 'p-retry';
  import { firstValueFrom, interval, take, toArray } from 'rxjs';

  const timed = spec('in virtual time').use(fakeClock());
  const elapsed = () => Date.now() - Date.UTC(2000, 0, 1);

  timed.feature('p-retry backs off')
    .when(() => pRetry((attempt) => { if (attempt < 5) throw new Error('busy'); }, { minTimeout: 1000, factor: 2 }))
    .then(() => elapsed() === 15_000);

  timed.feature('p-queue keeps to its rate')
    .given(() => ({ queue: new PQueue({ interval: 60_000, intervalCap: 2 }) }))
    .when(({ queue }) => Promise.all([1, 2, 3, 4, 5].map(() => queue.add(async () => elapsed()))))
    .then(({ result }) => matches(result, [0, 0, 60_000, 60_000, 120_000]));

  timed.feature('debounce calls once')
    .given(() => ({ save: mock() }))
    .when(async ({ save }) => { const later = lodash.debounce(save, 5000); for (const n of [1, 2, 3]) { later(n); await sleep(4000); } })
    .then(interactions(({ save }) => on(save)(3), { within: 1000 }));

  timed.feature('RxJS ticks')
    .when(() => firstValueFrom(interval(3_600_000).pipe(take(3), toArray())))
    .then(({ result }) => [matches(result, [0, 1, 2]), elapsed() === 10_800_000]);

  timed.feature('a debounce that comes too late fails')
    .given(() => ({ save: mock() }))
    .when(({ save }) => lodash.debounce(save, 5000)(1))
    .then(interactions(({ save }) => on(save)(_), { within: 4999 }));`;

it('fakeClock() runs p-retry, p-queue, lodash and RxJS', async () => {
  const project = await createProject([
    await pack(),
    'mocha',
    'chai',
    'sinon',
    'p-retry@6',
    'p-queue@8',
    'lodash',
    'rxjs@7',
  ]);
  writeFileSync(join(project.folder, 'a.spec.mjs'), SPEC);
  const { stdout } = await project.run('mocha', '--reporter=json', 'a.spec.mjs');
  const { passes, failures } = JSON.parse(stdout);
  expect(failures.map(({ title }) => title)).to.deep.equal(['a debounce that comes too late fails']);
  expect(passes).to.have.length(4);
});
