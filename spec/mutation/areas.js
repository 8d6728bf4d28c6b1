// The parts of lib/ that the mutation run covers, each with the tests that should notice a fault in it.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/workspace.js';

/** A file's name that ends in .spec.js or .spec.ts. */
const SPEC_FILE = /\.spec\.[jt]s$/;

/** Every test file in these folders of spec/. The typed features come first, since they are quick and cover the most. */
function testsIn(...folders) {
  const paths = folders.flatMap((folder) => {
    const names = readdirSync(join(repository, 'spec', folder)).filter((name) => SPEC_FILE.test(name));
    return names.map((name) => `spec/${folder}/${name}`);
  });
  return [...paths.filter((path) => path.endsWith('.ts')), ...paths.filter((path) => path.endsWith('.js'))];
}

/** A mutant's run ends at its first failure, so each list of tests starts with those that are most likely to fail. */
export const AREAS = [
  {
    name: 'counting',
    sources: /^lib\/mocks\/(?:counting|declaring|doubts|iteration)\//,
    tests: testsIn('mocks'),
  },
  {
    name: 'equality',
    // The matchers have no folder of their own.
    sources: /^lib\/values\/comparing\/|^lib\/(?:values|mocks)\/[^/]*matcher/,
    tests: ['spec/values/equality.spec.js', 'spec/conditions/matches.spec.js', ...testsIn('mocks', 'values')],
  },
  {
    name: 'conditions',
    // This leaves out the folders that only draw a diagram, or record values for one.
    sources: /^lib\/conditions\/(?!diagram\/|recording\/)/,
    tests: [
      'spec/conditions/verdict.spec.js',
      'spec/conditions/slips.spec.js',
      ...testsIn('conditions'),
      'spec/runner/doubts.spec.js',
      'spec/runner/steps.spec.js',
      'spec/runner/unread-steps.spec.js',
      'spec/mocks/plain-tests.spec.js',
      'spec/builder/shared-blocks.spec.js',
    ],
  },
  {
    name: 'runner',
    sources: /^lib\/runner\//,
    // Some of the runner is reached only by workers and by add-ons.
    tests: testsIn('runner', 'builder', 'data', 'values', 'mocks', 'mocha', 'addons/worker-resources', 'addons'),
  },
  {
    name: 'adapter',
    sources: /^lib\/mocha\//,
    tests: [
      ...testsIn('mocha', 'builder', 'data', 'runner', 'addons/worker-resources', 'addons/select', 'addons'),
      'spec/mocks/plain-tests.spec.js',
      'spec/addons/report/red-runs.spec.js',
    ],
  },
];
