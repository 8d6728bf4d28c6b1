// npm run mutation [-- size of the sample] [part of a source file's name]
// Has Stryker's instrumenter list the mutants of the code that decides verdicts, and runs a seeded sample of them.
// Stryker's own runners cannot follow our tests into their Mocha processes, so each mutant is written into a copy of the build.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { copyOfSources, createProject } from '../support/install.js';
import { repository } from '../support/workspace.js';

const under = (folder, names) => names.split(' ').map((name) => `spec/${folder}/${name}.spec.js`);

/** The quickest tests come first, as a mutant's run ends at its first failure. */
const AREAS = [
  {
    name: 'counting',
    sources: /^lib\/mocks\/(?:counting\/(?!messages)|declaring\/(?:count|interaction|pattern)\.)/,
    tests: under('mocks', 'counting matching late-calls nested spies evidence doubles model bans leaks messages'),
  },
  {
    name: 'equality',
    sources: /^lib\/(?:values\/(?:comparing\/(?!describe)|matcher\.)|mocks\/(?:structural-)?matchers)/,
    tests: [
      ...under('values', 'equality'),
      ...under('mocks', 'matchers matching'),
      ...under('conditions', 'matches'),
      ...under('mocks', 'leaks counting evidence bans'),
      ...under('values', 'equality-properties'),
    ],
  },
  {
    name: 'conditions',
    sources:
      /^lib\/conditions\/(?:judging\/|doubts\/(?:raise|list|slip)-doubts\.|(?:helpers\/)?(?:changes|eventually|verify|start-helper|try-condition|watched-promise)\.|(?:verdict|run-condition|text-rules|check-slips)\.|source\/(?:facts|return-facts|match-uses|identity-tests|slips|questions|dropped-values|shapes)\.)/,
    tests: [...under('conditions', 'slips matches helpers verdict false-verdicts'), ...under('runner', 'doubts steps')],
  },
];
/** A mutant that makes a file's tests take longer than this has made them hang. */
const LONGEST_FILE = 60_000;

const [size = '300', wanted = ''] = process.argv.slice(2);
const copy = await copyOfSources();
for (const name of ['spec', 'dist']) cpSync(join(repository, name), join(copy, name), { recursive: true });
symlinkSync(join(repository, 'node_modules'), join(copy, 'node_modules'), 'junction');
const bundlePath = join(copy, 'dist/blockspec.cjs');
const bundle = readFileSync(bundlePath, 'utf8');

/** The bundle names each source file in a comment. */
async function listMutants() {
  const { folder } = await createProject(['@stryker-mutator/instrumenter@9']);
  const entry = createRequire(join(folder, 'package.json')).resolve('@stryker-mutator/instrumenter');
  const { Instrumenter } = await import(pathToFileURL(entry));
  const instrumenter = new Instrumenter({ debug() {}, info() {}, isDebugEnabled: () => false });
  const options = { plugins: null, excludedMutations: ['StringLiteral'], ignorers: [] };
  const all = [];
  for (const { 0: content, 1: source, index } of bundle.matchAll(/^\/\/ (lib\/\S+)\n[^]*?(?=^\/\/ lib\/)/gm)) {
    const area = AREAS.find(({ sources }) => sources.test(source));
    if (!area || !source.includes(wanted)) continue;
    const { mutants } = await instrumenter.instrument([{ name: 'part.js', content, mutate: true }], options);
    const lines = content.split(/(?<=\n)/);
    const offsetOf = ({ line, column }) => index + lines.slice(0, line).join('').length + column;
    for (const { location, replacement, status } of mutants) {
      const [start, end] = [offsetOf(location.start), offsetOf(location.end)];
      const [original, line] = [bundle.slice(start, end), lines[location.start.line].trim()];
      // Those are the bundler's own code.
      if (status !== 'Ignored' && !/\binit_\w+\(\)|"use strict"/.test(original))
        all.push({ area, source, start, end, original, line, replacement });
    }
  }
  return all;
}

/** An expression needs brackets, and a statement cannot have them. A build that cannot be parsed would count as killed. */
function withReplacement(start, end, replacement) {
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

async function passes(file) {
  const args = ['node_modules/mocha/bin/mocha.js', '--no-config', '--timeout', '0', '--bail', '--exit', file];
  const child = spawn(process.execPath, args, { cwd: copy, stdio: 'ignore', detached: true });
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), LONGEST_FILE);
  const [code] = await once(child, 'exit');
  clearTimeout(timer);
  return code === 0;
}

async function firstFailing(files) {
  for (const file of files) if (!(await passes(file))) return file;
  return undefined;
}

const broken = await firstFailing(new Set(AREAS.flatMap(({ tests }) => tests)));
if (broken) throw new Error(`${broken} fails with no mutant.`);

const mutants = await listMutants();
const rankOf = ({ source, line, original, replacement }) =>
  createHash('sha256').update([source, line, original, replacement].join()).digest().readUInt32BE();
const sample = mutants.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, Number(size));
const brief = (code) => code.replace(/\s+/g, ' ').slice(0, 160);
const lastKiller = new Map();
let killed = 0;
for (const [position, { area, source, start, end, original, line, replacement }] of sample.entries()) {
  writeFileSync(bundlePath, withReplacement(start, end, replacement));
  const killer = await firstFailing(new Set([lastKiller.get(source) ?? [], area.tests].flat()));
  if (killer) lastKiller.set(source, killer);
  else console.log(`Survived in ${source}: ${brief(line)}\n  - ${brief(original)}\n  + ${brief(replacement)}`);
  killed += Number(Boolean(killer));
  if ((position + 1) % 10 === 0 || position === sample.length - 1)
    console.log(`Killed ${killed} of ${position + 1}, sampled from ${mutants.length} mutants.`);
}
