import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { expect } from 'chai';
import { PARALLEL, runMocha, tagFor } from '../../support/run-mocha.js';
import { execute, modules } from '../../support/workspace.js';

const IN_ACTIONS = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'summary.md', GITHUB_WORKSPACE: '.' };

function write(files, option, { args = [], ...options } = {}) {
  return runMocha(files, { reporter: 'blockspec/reporter', args: ['--reporter-option', option, ...args], ...options });
}

describe('the marks for GitHub', () => {
  async function marksOf(source) {
    const run = await write(
      `import assert from 'node:assert'; import { feature } from 'blockspec';\n${source}`,
      'github=true',
      { env: IN_ACTIONS },
    );
    const commands = run.stdout.matchAll(/^::(\w+) file=spec\.mjs,line=(\d+),title=(.*?)::(.*)/gm);
    const marks = Array.from(commands, ([, level, line, title, message]) => ({
      place: `${level} at ${line}`,
      title: decodeURIComponent(title),
      message: decodeURIComponent(message),
    }));
    return { marks, places: marks.map(({ place }) => place), summary: run.read('summary.md') };
  }

  it('are one for each place, and a large table hides no other feature', async () => {
    const { marks, places, summary } = await marksOf(
      `feature('row #n').where(Array.from({ length: 60 }, (_, n) => ({ n }))).expect(({ n }) => n < 0);
       feature('another').expect(() => Math.max(1, 2) === 3);`,
    );
    expect(places).to.deep.equal(['error at 2', 'error at 3']);
    expect(marks.map(({ title }) => title)).to.deep.equal(['row #n › row 0 (and 59 more)', 'another › another']);
    expect(marks[0].message)
      .to.include('Row #0: n: 0')
      .and.include('\n\nAlso at this place:\n  row #n › row 1\n')
      .and.match(/row 20\n {2}… and 39 more$/);
    expect(summary.match(/^### /gm)).to.have.length(50);
    expect(summary).to.include('### another').and.include('The log has 11 more failures.');
  });

  it('give each feature its first mark before any feature has a second', async () => {
    const { places } = await marksOf(
      `feature('row #n').where([{ n: 0 }, { n: 1 }]).expect(({ n }) => n !== 0)
         .and(({ n }) => n !== 1);
       feature('another').expect(() => Math.max(1, 2) === 3);`,
    );
    expect(places).to.deep.equal(['error at 2', 'error at 4', 'error at 3']);
  });

  it('are one for the doubts of a place, beside one for its failures', async () => {
    const { marks, places } = await marksOf(
      "feature('a').expect(() => [] !== []); feature('b').expect(() => assert.ok(1, 2)).and(() => false);",
    );
    expect(places).to.deep.equal(['error at 2', 'warning at 2']);
    expect(marks[1].title).to.include('(and 1 more)');
  });

  it('include the doubt of a plain test, whose place may be unknown', async () => {
    const source = () => {
      class Id {
        #cache = Math.random();
        equals() {
          return true;
        }
      }
      it('t', () => assert(matches(new Id(), new Id())));
    };
    const { stdout } = await write(source, 'github=true', { env: IN_ACTIONS });
    expect(stdout).to.match(
      /^::warning (?:file=spec\.mjs,line=\d+,)?title=Doubt%3A private-field::.*equals\(\) says yes/m,
    );
  });
});

describe('text that GitHub would obey', () => {
  const SOURCE = `import { feature } from 'blockspec';
    feature('raised as the file loads').where\`
      cell
      [1, '##[error]in a table']
    \`.expect(() => true);
    feature('##[error]in a title').expect(() => ['##[error]in a doubt'] !== []);
    feature('fails').expect(() => { throw new Error('##[error]in a message\\n::error::on a line'); });`;

  for (const [option, args] of [
    ['github=true', []],
    ['github=false', []],
    ['github=true', PARALLEL],
  ]) {
    it(`is escaped on stdout and stderr, with ${[option, ...args].join(' ')}${tagFor(args)}`, async () => {
      const { stdout, stderr } = await write(SOURCE, option, { args, env: IN_ACTIONS });
      expect(stderr).to.include('##\u200b[error]in a doubt').and.include('##\u200b[error]in a table');
      expect(stdout + stderr).not.to.match(/##\[|^\s*::error::/m);
    });
  }

  it('is left as it is outside GitHub Actions', async () => {
    const env = { GITHUB_ACTIONS: '' };
    const { stdout, stderr } = await write(SOURCE, 'github=true', { env, needsOwnProcess: true });
    expect(stdout + stderr).not.to.include('\u200b');
  });
});

describe('JUnit for GitLab', () => {
  const FILES = {
    'test/a.spec.mjs': "import { feature } from 'blockspec'; feature('f').expect(() => true); it('a', () => {});",
    'test/b.spec.mjs': "it('b', () => {});",
  };
  const EXPECTED = ['test/a.spec.mjs', 'test/b.spec.mjs', 'test/a.spec.mjs'];
  const OUTSIDE_GITLAB = { CI_PROJECT_DIR: '' };

  function filesIn(xml) {
    const cases = new DOMParser().parseFromString(xml, 'text/xml').getElementsByTagName('testcase');
    return Array.from(cases, (testCase) => testCase.getAttribute('file'));
  }

  function merge(cwd, ...args) {
    const command = [join(modules, 'blockspec/dist/cli.js'), 'report', 'run.json', ...args];
    return execute(process.execPath, command, { cwd, env: OUTSIDE_GITLAB });
  }

  it('names the file of each test case, from the reporter and from the command, and changes nothing else', async () => {
    const { cwd, read } = await write(FILES, 'junit=run.xml,json=run.json,gitlab=true', { env: OUTSIDE_GITLAB });
    expect(filesIn(read('run.xml'))).to.deep.equal(EXPECTED);
    await Promise.all([merge(cwd, '--junit=gitlab.xml', '--gitlab'), merge(cwd, '--junit=plain.xml')]);
    expect(read('gitlab.xml')).to.equal(read('run.xml'));
    expect(read('plain.xml')).to.equal(read('run.xml').replace(/(<testcase .*?) file=".*?"/g, '$1'));
  });

  it('starts each path at the root of the repository', async () => {
    const { cwd, read } = await write(FILES, 'junit=run.xml,gitlab=true', { env: { CI_PROJECT_DIR: '..' } });
    const folder = cwd.split(/[\\/]/).at(-1);
    expect(filesIn(read('run.xml'))).to.deep.equal(EXPECTED.map((file) => `${folder}/${file}`));
  });

  it('is refused without a JUnit report', async () => {
    const { code, stderr, cwd } = await write(FILES, 'json=run.json,gitlab=true');
    expect([code, stderr.includes('Add junit=PATH.')], stderr).to.deep.equal([1, true]);
    const merged = await merge(cwd, '--html=a.html', '--gitlab');
    expect([merged.code, merged.stderr.includes('Add --junit PATH.')]).to.deep.equal([2, true]);
  });
});
