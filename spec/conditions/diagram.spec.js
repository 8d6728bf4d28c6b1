import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { causeOf, PARALLEL, runMocha } from '../support/run-mocha.js';
import { execute, repository, workspace } from '../support/workspace.js';

const read = (name) => readFileSync(new URL(`diagram-cases/${name}`, import.meta.url), 'utf8');

/** Each case is a line that starts with `> ` and holds a condition, and then its whole message. */
const cases = read('cases.txt')
  .split(/^> /m)
  .slice(1)
  .map((entry) => {
    const [condition, ...message] = entry.split('\n');
    return { condition, message: `Condition not satisfied:\n\n${message.join('\n').trimEnd()}` };
  });
const spec = `${read('variables.js')}\n${cases.map(({ condition }) => `feature('f').given(variables).expect(${condition});`).join('\n')}`;
const subjects = read('subjects.js');
const MODULES = { 'package.json': '{ "type": "module" }' };
const asJavaScript = { 'spec.js': spec, 'subjects.js': subjects, ...MODULES };

async function compiledByTsc(type) {
  const folder = workspace({ 'spec.ts': spec, 'subjects.ts': subjects, 'package.json': JSON.stringify({ type }) });
  await execute(
    join(repository, 'node_modules/.bin/tsc'),
    ['--noCheck', '--module', 'nodenext', '--target', 'es2022', 'spec.ts'],
    { cwd: folder },
  );
  return runMocha(
    Object.fromEntries(
      ['spec.js', 'subjects.js', 'package.json'].map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
    ),
  );
}

const typed = spec.replaceAll('(n) =>', '(n: number) =>');
const WAYS = {
  'plain JavaScript': () => runMocha(asJavaScript),
  '--parallel': () => runMocha(asJavaScript, { args: PARALLEL }),
  c8: () =>
    runMocha(asJavaScript, {
      node: [
        join(repository, 'node_modules/c8/bin/c8.js'),
        '--reporter=none',
        '--temp-directory=coverage',
        process.execPath,
      ],
    }),
  'tsx as CommonJS': () => runMocha({ 'spec.ts': typed, 'subjects.ts': subjects }, { args: ['--import=tsx'] }),
  'tsx as ES modules': () =>
    runMocha({ 'spec.ts': `await 0;${typed}`, 'subjects.ts': subjects, ...MODULES }, { args: ['--import=tsx'] }),
  'tsc as CommonJS': () => compiledByTsc('commonjs'),
  'tsc as ES modules': () => compiledByTsc('module'),
  ...(process.features.typescript && {
    'Node’s type stripping': () => runMocha({ 'spec.ts': typed, 'subjects.js': subjects, ...MODULES }),
  }),
};

for (const [way, start] of Object.entries(WAYS)) {
  describe(`the diagram, under ${way}`, () => {
    let run;
    before(async () => {
      run = await start();
      expect(run.messages, run.stderr).to.have.length(cases.length);
    });
    for (const [index, { condition, message }] of cases.entries()) {
      it(condition, () => expect(causeOf(run.messages[index])).to.equal(message));
    }
  });
}
