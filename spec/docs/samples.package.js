import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PLUGIN, runMocha } from '../support/run-mocha.js';
import { execute, repository } from '../support/workspace.js';
import { pages, read } from './pages.js';

const subjects = readdirSync(join(repository, 'docs/examples')).filter((name) => !name.includes('.spec.'));
const compilerOptions = {
  strict: true,
  target: 'es2023',
  module: 'nodenext',
  jsx: 'react-jsx',
  types: ['node', 'mocha'],
  noEmit: true,
  skipLibCheck: true,
};

/** The spec file that a page's samples make, by the language of their fences. */
const SPEC_FILES = { ts: 'page.spec.ts', tsx: 'page.spec.tsx' };

/**
 * A page's `ts` samples, in order, are one spec file, and its `tsx` samples are another. A fence with `file=NAME` is that file instead, and `setup.ts` is
 * loaded with --require. Each `text failure` fence is a part of the message of one failing test; the rest must not fail.
 * A fence with `from=PATH` is a piece of that file, which has tests of its own. Each `text doubt` fence is a line on stderr, and there must be no other doubt.
 * Each `text output` fence is a part of what the run prints.
 */
function samplesOf(page) {
  const files = {};
  const failures = [];
  const doubts = [];
  const outputs = [];
  for (const [, language, info, code] of read(page).matchAll(/^```(\w+)(.*)\n([^]*?)^```$/gm)) {
    if (info.includes('from=')) continue;
    const name = /file=(\S+)/.exec(info)?.[1] ?? SPEC_FILES[language];
    if (name) files[name] = (files[name] ?? '') + code;
    else if (info.includes('failure')) failures.push(code.trimEnd());
    else if (info.includes('doubt')) doubts.push(code.trimEnd().replace(/^blockspec: \S+ /, ''));
    else if (info.includes('output')) outputs.push(code.trimEnd());
  }
  return { files, failures, doubts, outputs };
}

/**
 * Most pages run without the plugin, so that their samples do not depend on it. The page with `tsx` samples describes a
 * project that `init` made, so it runs with the modules that `init` loads, and fails on any doubt as that project does.
 */
function runOptionsFor(files) {
  const setUp = 'setup.ts' in files ? ['--require', './setup.ts'] : [];
  // A first import or render is slow on a busy machine.
  const args = [...setUp, '--timeout', '30000'];
  if (!(SPEC_FILES.tsx in files)) return { args: ['--import=tsx', ...args] };

  const loaders = ['--require', 'tsx', '--require', 'blockspec/esm', ...PLUGIN];
  return {
    // runMocha() does not take a .tsx file for a spec.
    args: [...loaders, ...args, SPEC_FILES.tsx],
    env: { BLOCKSPEC_STRICT: 'all' },
    needsOwnProcess: true,
  };
}

const withoutPlaces = (message) => message.replace(/\(\S+\.tsx?:\d+\)/g, '(place)');

describe('the manual', () => {
  it('quotes its examples as they are', () => {
    const quotes = pages.flatMap((page) => [...read(page).matchAll(/^```ts from=(\S+)\n([^]*?)\n```$/gm)]);
    expect(quotes).not.to.have.length(0);
    for (const [, path, code] of quotes) expect(read('docs', path)).to.include(code);
  });

  for (const page of pages) {
    const { files, failures, doubts, outputs } = samplesOf(page);
    if (Object.keys(files).length === 0) continue;
    it(`${page} has samples that type-check, and run as it says`, async () => {
      const run = await runMocha(
        {
          ...Object.fromEntries(subjects.map((name) => [name, read('docs/examples', name)])),
          // A page may have only a set-up.
          'page.spec.ts': "import { feature } from 'blockspec'; feature('f').expect(() => true);",
          ...files,
          'package.json': '{ "type": "module" }',
          'tsconfig.json': JSON.stringify({ compilerOptions }),
        },
        runOptionsFor(files),
      );
      expect(run.states, run.stderr).to.include('passed');
      expect(run.messages, run.messages.join('\n\n')).to.have.length(failures.length);
      for (const [index, failure] of failures.entries())
        expect(withoutPlaces(run.messages[index])).to.include(withoutPlaces(failure));
      run.expectDoubts(...doubts);
      for (const output of outputs) expect(run.stdout).to.include(output);
      expect(await execute('npx', ['tsc', '--project', run.cwd], { cwd: repository })).to.include({
        stdout: '',
        code: 0,
      });
    });
  }
});
