// npm run mutation [-- size of the sample] [part of a source file's path]
//
// Has Stryker's instrumenter list the mutants of the areas in areas.js, and runs a seeded sample of them. Stryker's own
// runners cannot follow our tests into their Mocha processes, so each mutant is written into a copy of the build.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { copyOfSources, createProject } from '../support/install.js';
import { repository, TIME_LIMIT } from '../support/workspace.js';
import { AREAS } from './areas.js';
import { withMarkers } from './reach.js';

/** One source file in the bundle, which starts with a comment such as "// lib/runner/blocks/when.ts". */
const SOURCE_IN_BUNDLE = /^\/\/ (lib\/\S+)\n[^]*?(?=^\/\/ lib\/)/gm;

/** Code that the bundler wrote, such as init_errors(). */
const BUNDLERS_CODE = /\binit_\w+\(\)|"use strict"/;

/** This is what .mocharc.cjs sets up, without the build, which would overwrite the mutant. */
const MOCHA = [
  'node_modules/mocha/bin/mocha.js',
  '--no-config',
  '--require=./spec/support/typescript.cjs',
  '--require=./spec/support/strict-features.cjs',
  '--timeout=0',
  '--bail',
  '--exit',
];

/** This file starts watches in process groups of their own. They would run for ever if it were killed before it ends them. */
const WATCH_TESTS = 'spec/mocha/watch.spec.js';

const LONGEST_BASELINE = 600_000;

const [sampleSize = '70', wantedPath = ''] = process.argv.slice(2);

const copy = await copyOfSources();
for (const name of ['spec', 'dist']) cpSync(join(repository, name), join(copy, name), { recursive: true });
symlinkSync(join(repository, 'node_modules'), join(copy, 'node_modules'), 'junction');
const bundlePath = join(copy, 'dist/blockspec.cjs');
const bundle = readFileSync(bundlePath, 'utf8');

/** For each test file that has run without a mutant: which mutants it reaches, and after what time a mutant has made it hang. */
const baselines = new Map();

/** For each source file, the test file that killed its last mutant. That one is tried first for the next. */
const lastKillers = new Map();

const allMutants = await listMutants();
const sample = allMutants.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, Number(sampleSize));
const reachLog = join(copy, 'reached.log');
const markedBundle = withMarkers(bundle, sample, reachLog);
await runSample();

async function runSample() {
  const killed = [];

  for (const [index, mutant] of sample.entries()) {
    if (await isKilled(mutant)) killed.push(mutant);
    else printSurvivor(mutant);
    if ((index + 1) % 10 === 0) console.log(`Killed ${killed.length} of the first ${index + 1}.`);
  }

  for (const area of AREAS) {
    const count = (list) => list.filter((mutant) => mutant.area === area).length;
    console.log(
      `${area.name}: killed ${count(killed)} of ${count(sample)}, sampled from ${count(allMutants)} mutants.`,
    );
  }
  console.log(`Killed ${killed.length} of ${sample.length}, sampled from ${allMutants.length} mutants.`);
}

/** A hash of the mutant's own text, so that an edit elsewhere does not change whether it is in the sample. */
function rankOf({ source, line, original, replacement }) {
  return createHash('sha256').update([source, line, original, replacement].join()).digest().readUInt32BE();
}

function printSurvivor({ source, line, original, replacement }) {
  const brief = (code) => code.replace(/\s+/g, ' ').slice(0, 160);
  console.log(`Survived in ${source}: ${brief(line)}\n  - ${brief(original)}\n  + ${brief(replacement)}`);
}

async function listMutants() {
  const parts = Array.from(bundle.matchAll(SOURCE_IN_BUNDLE), (match) => {
    const [content, source] = match;
    return { content, source, offset: match.index, area: AREAS.find(({ sources }) => sources.test(source)) };
  });
  const emptyArea = AREAS.find((area) => !parts.some((part) => part.area === area));
  if (emptyArea) throw new Error(`No source file is in the area "${emptyArea.name}". Has a folder of lib/ moved?`);

  const instrumenter = await installInstrumenter();
  const mutants = [];
  for (const part of parts) {
    if (part.area && part.source.includes(wantedPath)) mutants.push(...(await mutantsOf(part, instrumenter)));
  }
  return mutants;
}

async function installInstrumenter() {
  const { folder } = await createProject(['@stryker-mutator/instrumenter@9']);
  const entry = createRequire(join(folder, 'package.json')).resolve('@stryker-mutator/instrumenter');
  const { Instrumenter } = await import(pathToFileURL(entry));
  const silentLogger = { debug() {}, info() {}, isDebugEnabled: () => false };
  return new Instrumenter(silentLogger);
}

async function mutantsOf({ content, source, offset, area }, instrumenter) {
  const options = { plugins: null, excludedMutations: ['StringLiteral'], ignorers: [] };
  const { mutants } = await instrumenter.instrument([{ name: 'part.js', content, mutate: true }], options);
  const lines = content.split(/(?<=\n)/);
  const offsetInBundle = ({ line, column }) => offset + lines.slice(0, line).join('').length + column;

  return mutants
    .filter(({ status }) => status !== 'Ignored')
    .map(({ location, replacement }) => {
      const start = offsetInBundle(location.start);
      const end = offsetInBundle(location.end);
      const line = lines[location.start.line].trim();
      return { area, source, start, end, line, original: bundle.slice(start, end), replacement };
    })
    .filter(({ original }) => !BUNDLERS_CODE.test(original));
}

async function isKilled(mutant) {
  const mutatedBundle = bundleWith(mutant);
  const lastKiller = lastKillers.get(mutant.source);
  const files = lastKiller ? [lastKiller, ...mutant.area.tests] : mutant.area.tests;

  for (const file of new Set(files)) {
    const { reached, timeLimit } = await baselineOf(file);
    if (!reached.has(mutant)) continue;
    if (!(await passes(file, mutatedBundle, timeLimit))) {
      lastKillers.set(mutant.source, file);
      return true;
    }
  }
  return false;
}

/** An expression needs brackets, and a statement cannot have them. A build that cannot be parsed would count as killed. */
function bundleWith({ start, end, replacement }) {
  const withText = (text) => {
    const mutated = bundle.slice(0, start) + text + bundle.slice(end);
    compileFunction(mutated);
    return mutated;
  };
  try {
    return withText(bundle[start] === '{' ? replacement : ` (${replacement})`);
  } catch {
    return withText(replacement);
  }
}

/** Before a test file first meets a mutant, it must pass without one. That run also shows what it reaches, and how long it takes. */
async function baselineOf(file) {
  if (baselines.has(file)) return baselines.get(file);

  writeFileSync(reachLog, '');
  const startedAt = performance.now();
  const passesWithMarkers = await passes(file, markedBundle, LONGEST_BASELINE);
  // A test may notice the markers. Its file then counts as reaching every mutant.
  if (!passesWithMarkers && !(await passes(file, bundle, LONGEST_BASELINE)))
    throw new Error(`${file} fails with no mutant.`);
  const duration = performance.now() - startedAt;

  const indexes = readFileSync(reachLog, 'utf8').split('\n').filter(Boolean);
  const reached = new Set(passesWithMarkers ? indexes.map((index) => sample[index]) : sample);
  const margin = file === WATCH_TESTS ? TIME_LIMIT : 30_000;
  baselines.set(file, { reached, timeLimit: 3 * duration + margin });
  return baselines.get(file);
}

async function passes(file, bundleText, timeLimit) {
  writeFileSync(bundlePath, bundleText);
  const child = spawn(process.execPath, [...MOCHA, file], { cwd: copy, stdio: 'ignore', detached: true });
  // A detached child leads a group of processes, and a negative id names that group.
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), timeLimit);
  const [code] = await once(child, 'exit');
  clearTimeout(timer);
  return code === 0;
}
