// npm run bench [-- parts of the names of workloads]

import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../support/browser.js';
import { changedProject } from './changed-project.js';
import { execute, modules, workspace } from '../support/workspace.js';
import { FILES, TYPED, WORKLOADS } from './workloads.js';

/** Every Node process of a run adds a line, since Mocha starts a child for --import, and Vitest starts workers. */
const MEASURE = `if (require('node:worker_threads').isMainThread) {
  const write = () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const usage = { time: (userCPUTime + systemCPUTime) / 1000, memory: maxRSS / 1024 };
    require('node:fs').appendFileSync(__dirname + '/usage.jsonl', JSON.stringify(usage) + '\\n');
  };
  process.on('exit', write).on('SIGTERM', () => process.exit());
}`;
const MOCHA = join(modules, 'mocha/bin/mocha.js');
const VITEST = join(modules, 'vitest/vitest.mjs');
const wantedNames = process.argv.slice(2);
const isWanted = (name) => wantedNames.length === 0 || wantedNames.some((part) => name.includes(part));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function succeed(command, args, cwd, env, code = 0) {
  const output = await execute(command, args, { cwd, env });
  if (output.code !== code) throw new Error(output.stdout.slice(-2000) + output.stderr);
  return output;
}

/** The CPU time of all of a run's processes, and the peak memory of the largest. */
function measured(files, args, code, isFirstRun) {
  return measuredIn(workspace(files), args, code, isFirstRun);
}

function measuredIn(cwd, args, code, isFirstRun) {
  // Outside node_modules, --changed would take this module for a set-up that it cannot trace, and run everything.
  const meter = join(workspace({ 'node_modules/measure.cjs': MEASURE }), 'node_modules');
  return async () => {
    writeFileSync(join(meter, 'usage.jsonl'), '');
    if (isFirstRun) rmSync(join(modules, '.cache'), { recursive: true, force: true });
    await succeed(
      process.execPath,
      args,
      cwd,
      {
        NODE_OPTIONS: `--require ${JSON.stringify(join(meter, 'measure.cjs'))}`,
        NODE_PATH: modules,
        // tsx keeps its cache there.
        ...(isFirstRun && { TMPDIR: workspace() }),
      },
      code,
    );
    const usages = readFileSync(join(meter, 'usage.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    return {
      time: usages.reduce((sum, { time }) => sum + time, 0),
      memory: Math.max(...usages.map(({ memory }) => memory)),
    };
  };
}

function mochaRun(files, args = [], { fails, isFirstRun } = {}) {
  // Mocha's exit code is the number of failures, up to 255.
  return measured(files, [MOCHA, '--no-config', '-R', 'dot', ...args, '*.spec.*'], fails ? 255 : 0, isFirstRun);
}

/** A run of the TypeScript suite in which each of `count` source files has a spec, and one of them has changed. */
function runAfterEdit(count, loader, args) {
  const options = ['--no-config', '-R', 'dot', ...loader, '--require=blockspec/plugin'];
  return measuredIn(changedProject(count), [MOCHA, ...options, ...args]);
}

function typeCheck(source) {
  const compilerOptions = { strict: true, module: 'nodenext', types: ['mocha'], skipLibCheck: true, noEmit: true };
  const cwd = workspace({ 'a.mts': source, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  return async () => {
    const { stdout } = await succeed(join(modules, 'typescript/bin/tsc'), ['--diagnostics'], cwd);
    return {
      time: /Total time: +([\d.]+)/.exec(stdout)[1] * 1000,
      memory: /Memory used: +(\d+)/.exec(stdout)[1] / 1024,
    };
  };
}

/** The two take turns to go first, after one run each to warm the disk's cache. */
async function compare(name, pairs, runs) {
  const samples = [[], []];
  for (let pair = pairs > 3 ? -1 : 0; pair < pairs; pair++) {
    for (const side of pair % 2 ? [1, 0] : [0, 1]) {
      const sample = await runs[side]();
      if (pair >= 0) samples[side].push(sample);
    }
  }
  const cells = Object.entries({ time: 'ms', memory: 'MB' }).map(([key, unit]) => {
    const [ours, peer] = samples.map((side) => median(side.map((sample) => sample[key])));
    const ratio = median(samples[0].map((sample, pair) => sample[key] / samples[1][pair][key]));
    return `${ratio.toFixed(2)}x (${Math.round(ours)} / ${Math.round(peer)} ${unit})`;
  });
  console.log(`| ${name} | ${pairs} | ${cells.join(' | ')} |`);
}

async function openHtmlReport() {
  const cwd = workspace(WORKLOADS.find(({ name }) => name === '10,000 rows').ours);
  await succeed(
    process.execPath,
    [MOCHA, '--no-config', '-R', join(modules, 'blockspec/dist/reporter.js'), '-O', 'html=a.html', 'a.spec.mjs'],
    cwd,
  );
  const browser = await launchBrowser();
  const times = [];
  for (let run = 0; run < 5; run++) {
    const page = await browser.newPage();
    const start = performance.now();
    await page.goto(pathToFileURL(join(cwd, 'a.html')).href);
    await page.getByRole('table').waitFor();
    times.push(performance.now() - start);
  }
  await browser.close();
  console.log(`\nThe HTML report of 10,000 rows opens in ${Math.round(median(times))} ms.`);
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| Work | Pairs | Time (blockspec / peer) | Peak memory |\n| --- | --- | --- | --- |');
for (const { name, pairs, ours, peer, vitest, args = [], ourArgs = [], ...how } of WORKLOADS.filter(({ name }) =>
  isWanted(name),
)) {
  await compare(name, pairs, [mochaRun(ours, [...args, ...ourArgs], how), mochaRun(peer, args, how)]);
  if (vitest && existsSync(VITEST))
    await compare('the same, beside Vitest', 3, [mochaRun(ours, args), measured(vitest, [VITEST, 'run'])]);
}
for (const { name, large, small } of FILES.filter(({ name }) => isWanted(name)))
  await compare(
    name,
    3,
    [large, small].map((files) => measured(files, ['read.mjs'])),
  );
const LOADER_OF_INIT = ['--require=tsx', '--require=blockspec/esm'];
const IMPORT_TSX = ['--import=tsx'];
const ALL = ['*.spec.ts'];
const CHANGED = ['--changed=HEAD', ...ALL];
for (const [name, ours, peer] of [
  [
    '--changed with one file of 100 edited, beside the whole run',
    [100, LOADER_OF_INIT, CHANGED],
    [100, LOADER_OF_INIT, ALL],
  ],
  ['--changed with one file of 100 edited, under --import=tsx', [100, IMPORT_TSX, CHANGED], [100, IMPORT_TSX, ALL]],
  [
    'naming that one spec file in place of --changed, under --import=tsx',
    [100, IMPORT_TSX, ['0.spec.ts']],
    [100, IMPORT_TSX, ALL],
  ],
  ['--changed among 1,000 spec files, beside 100', [1000, LOADER_OF_INIT, CHANGED], [100, LOADER_OF_INIT, CHANGED]],
]) {
  if (isWanted(name)) await compare(name, 5, [runAfterEdit(...ours), runAfterEdit(...peer)]);
}
if (isWanted('type-checking'))
  await compare('type-checking 500 features of ten blocks', 5, [typeCheck(TYPED.ours), typeCheck(TYPED.peer)]);
if (isWanted('HTML'))
  await openHtmlReport().catch((error) => console.log(`\nThe HTML report was not measured: ${error.message}`));
