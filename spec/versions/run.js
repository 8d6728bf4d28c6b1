// npm run test:versions [-- [--all] part of a combination's name]
// Runs the end-to-end tests on the packed package under other versions, and the type tests under two compilers.

import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, pack } from '../support/install.js';
import { MOCHA_IN_PARALLEL, repository } from '../support/workspace.js';

/** Each runs all the typed features, and the .js tests that its versions bear on most. With --all, each runs every test. */
const COMBINATIONS = [
  [
    ['node@20.19', 'mocha@10', 'chai@4', 'sinon@17'],
    'mocks/* values/equality* command/init mocha/* runner/{listeners,thrown,failure-message} addons/{probe,locks,worker-resources/*,report/reporter,report/report-ready} conditions/slips addons/fake-clock/*',
  ],
  [
    ['node@22', 'mocha@11', 'chai@5', 'sinon@19'],
    'command/init mocha/* addons/{worker-resources/*,report/allure,report/reporter,report/report-ready} mocks/{doubles,spies} addons/fake-clock/*',
  ],
  [
    ['node@24', 'mocha@12', 'chai@6', 'sinon@22'],
    'conditions/{diagram,plugin,recording} addons/{snapshots/snapshots,snapshots/process,data-files/files} mocks/messages runner/{faked-built-ins,timeouts} values/{equality,labels,responses} mocha/loading addons/fake-clock/*',
  ],
  [
    ['node@26', 'mocha@12', 'chai@6', 'sinon@22'],
    'conditions/{diagram,plugin,recording} mocha/{early-end,loading,watch} addons/worker-resources/workers runner/timeouts values/{equality,labels,printer,responses} addons/fake-clock/*',
  ],
];
/** The others have fast-check 4, which the property tests are written for. */
const GENERATING = [
  ['node@20.19', 'fast-check@3.19'],
  ['node@24', 'fast-check@5'],
];
/** Its `registerHooks` breaks loading under tsx. */
const FAULTY_HOOKS = ['node@22.15'];
const COMPILERS = ['typescript@5.9', 'typescript@latest'];
/** What the end-to-end tests import. */
const LIBRARIES = [
  'tsx',
  'sinon-chai',
  'eventemitter3',
  'allure-mocha',
  'mochawesome',
  'chai-as-promised',
  'chai4@npm:chai@4',
  'fast-check@4',
  'luxon',
  'axios',
  'supertest',
  'express',
  'marked',
  'mock-fs',
  'immutable',
  '@xmldom/xmldom',
  'dayjs',
  'lodash',
  'jsdom@26',
  'zod',
  'temporal-polyfill',
  'signal-exit',
  '--legacy-peer-deps',
];
const END_TO_END = '{command,addons,mocha,builder,runner,mocks,conditions,data,values}/**/*';

const isAll = process.argv.includes('--all');
const [wanted = '', ...mochaArgs] = process.argv.slice(2).filter((arg) => arg !== '--all');
const tarball = await pack();

function check(name, command, args, options) {
  console.log(`\n=== ${name}`);
  if (spawnSync(command, args, { stdio: 'inherit', ...options }).status !== 0) process.exitCode = 1;
}

/** Mocha takes braces for a file's name. */
function expanded(pattern) {
  const [, start, names, end] = /(.*)\{(.*)\}(.*)/.exec(pattern) ?? [];
  return names?.split(',').map((name) => start + name + end) ?? pattern;
}

function runTests(name, folder, files) {
  const mocha = [...MOCHA_IN_PARALLEL, ...mochaArgs, ...files];
  const env = { ...process.env, BLOCKSPEC_TEST_PROJECT: folder };
  check(name, join(folder, 'node_modules/node/bin/node'), mocha, { cwd: repository, env });
}

/** The typed features use blockspec in their own process. So they run from a copy in the project, under its Mocha. */
function runTypedFeatures(name, folder) {
  const copy = join(folder, 'spec');
  cpSync(join(repository, 'spec'), copy, { recursive: true });
  writeFileSync(join(copy, 'package.json'), '{ "type": "module" }');

  const loaders = ['--require', 'tsx', '--require', 'blockspec/esm'];
  const mocha = [...MOCHA_IN_PARALLEL, ...loaders, '--timeout', '120000', ...mochaArgs, 'spec/**/*.spec.ts'];
  const env = {
    ...process.env,
    BLOCKSPEC_TEST_PROJECT: folder,
    BLOCKSPEC_STRICT: 'all',
    NODE_PATH: join(folder, 'node_modules'),
  };
  check(`${name}: typed features`, join(folder, 'node_modules/node/bin/node'), mocha, { cwd: folder, env });
}

for (const [packages, chosen] of COMBINATIONS.filter(([versions]) => versions.join(' ').includes(wanted))) {
  const { folder } = await createProject([tarball, ...packages, ...LIBRARIES]);
  runTests(
    packages.join(' '),
    folder,
    (isAll ? END_TO_END : chosen)
      .split(' ')
      .flatMap(expanded)
      .map((name) => `spec/${name}.spec.js`),
  );
  runTypedFeatures(packages.join(' '), folder);
}

for (const packages of GENERATING.filter((versions) => versions.join(' ').includes(wanted))) {
  const { folder } = await createProject([tarball, ...packages, 'mocha', 'chai', 'sinon']);
  runTests(packages.join(' '), folder, ['spec/addons/generated.spec.js']);
}

for (const node of FAULTY_HOOKS.filter((name) => name.includes(wanted))) {
  const { folder } = await createProject([tarball, node, 'mocha', 'chai', 'sinon', ...LIBRARIES]);
  runTests(node, folder, ['spec/conditions/plugin.spec.js', 'spec/conditions/recording.spec.js']);
}

for (const compiler of COMPILERS.filter((name) => name.includes(wanted))) {
  const { folder } = await createProject([
    tarball,
    compiler,
    'zod',
    'eventemitter3',
    'fast-check@4',
    '@types/chai',
    '@types/mocha',
    '@types/node@20',
    '@types/express',
    'eventemitter3',
  ]);
  for (const path of ['spec/types', 'docs/examples'])
    cpSync(join(repository, path), join(folder, path), { recursive: true });
  const tsc = join(folder, 'node_modules/.bin/tsc');
  check(compiler, tsc, ['--project', 'spec/types'], { cwd: folder });
  check(`${compiler}: the closed setting`, tsc, ['--project', 'spec/types/closed'], { cwd: folder });
  const env = { ...process.env, BLOCKSPEC_TEST_PROJECT: folder };
  check(`${compiler}: messages`, process.execPath, [...MOCHA_IN_PARALLEL, 'spec/types/messages.spec.js'], {
    cwd: repository,
    env,
  });
}
