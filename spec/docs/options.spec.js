// Holds docs/reference/options.md against the tables and the source of lib/.

import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { compileFunction, runInThisContext } from 'node:vm';
import { expect } from 'chai';
import { build } from 'esbuild';
import { repository } from '../support/workspace.js';
import { findDeclarations, memberName, membersOf } from './declarations.js';
import { read } from './pages.js';
import { codeSpansIn, sectionsOf } from './sections.js';

const MOCHA = 'Options of `mocha`';
const CONFIGURE = 'Keys of `configure`';
const REPORTER = 'Reporter options';
const COMMANDS = { init: 'Options of `blockspec init`', report: 'Options of `blockspec report`' };
const COMMAND_ITSELF = 'Options of `blockspec` itself';
const ENVIRONMENT = ['Environment variables', 'Environment variables that other tools set'];

/** What this test needs of each file in lib/. Most of these names are not exported. */
const TABLES = {
  'entries/add-ons.ts': 'ADD_ONS',
  'mocha/run/options.ts': 'optionRules, readOptions',
  'mocha/loading/default-spec.ts': 'OPTION',
  'builder/configure.ts': 'OPTION_RULES',
  'context/settings.ts': 'settings',
  'addons/report/reporter-options.ts': 'RULES',
  'command/command.ts': 'OPTIONS, HELP',
  'addons/changed/import-resolver.ts': 'TSCONFIG_VARIABLES',
};

/** Matches `process.env['CI']`, `process.env.CI` and `readEnvSwitch('CI'`, and captures the name. */
const NAMED_READ = /(?:process\.env(?:\['|\.)|readEnvSwitch\(\s*')(\w+)/g;
/** Matches any other use of `process.env`. */
const UNNAMED_READ = /process\.env\b(?!\['|\.)/;
/** A search cannot tell which variables these files read, so each has its reason why the page is still complete. */
const FILES_WITH_UNNAMED_READS = {
  'mocha/run/options.ts': 'The variable of each option is tried out below.',
  'context/settings.ts': 'The callers of readEnvSwitch name the variable.',
  'addons/changed/import-resolver.ts': 'TSCONFIG_VARIABLES has the names.',
  'addons/changed/git-changes.ts': 'It only passes the environment on to git.',
  'addons/built-ins/restore-env.ts': 'It only saves and restores the environment.',
  'conditions/diagram/worth-showing.ts': 'It only keeps the environment out of diagrams.',
};

const entries = sectionsOf('docs/reference/options.md')
  .filter(({ depth }) => depth === 3)
  .map(parseEntry);

const entriesIn = (...chapters) => entries.filter(({ chapter }) => chapters.includes(chapter));
const namesIn = (...chapters) => entriesIn(...chapters).flatMap(({ names }) => names);
const entryOf = (chapter, name) => entriesIn(chapter).find(({ names }) => names.includes(name));
const withDashes = (name) => `--${name}`;

describe('the page of options', () => {
  /** The `process` that the bundled code sees, so that the options of this run do not reach it. */
  const fakeProcess = Object.create(process, { argv: { value: [] }, env: { value: {}, writable: true } });
  let lib;
  let sources;

  before(async () => {
    lib = await loadTables(fakeProcess);
    sources = readSources();
  });

  it('has a type, a default, an effect, an example and a link in each entry', () => {
    for (const { names, fields, effect, example, link } of entries) {
      expect(fields, names[0]).to.include.keys('Type', 'Default');
      expect(effect, names[0]).to.match(/[.:]$/);
      expect(example, names[0]).to.include(names[0].replace(/^--/, ''));
      expect(link, names[0]).to.match(/^See \[.+\]\(.+\)/);
    }
  });

  it('has entries only in the chapters that this test checks', () => {
    const checked = [MOCHA, CONFIGURE, REPORTER, ...Object.values(COMMANDS), COMMAND_ITSELF, ...ENVIRONMENT];
    expectSameNames([...new Set(entries.map(({ chapter }) => chapter))], checked);
  });

  describe('on the options of mocha', () => {
    const rulesAndEntries = () =>
      Array.from(lib.optionRules(), ([name, rule]) => ({ name, rule, entry: entryOf(MOCHA, withDashes(name)) }));

    it('lists each', () => {
      expectSameNames(namesIn(MOCHA), [...lib.optionRules().keys(), lib.OPTION].map(withDashes));
    });

    it('names the variable that sets each, and has examples that are accepted', () => {
      for (const { name, entry } of rulesAndEntries().filter((option) => option.entry)) {
        const [variable] = codeSpansIn(entry.fields.Variable);
        const [, quoted, bare] = new RegExp(`--${name}=(?:"(.*?)"|(\\S+))`).exec(entry.example);
        const value = quoted ?? bare;
        fakeProcess.env = { [variable]: value };
        expect(lib.readOptions({})[name], `--${name} from ${variable}`).to.equal(value);
      }
    });

    it('lists the words of each that takes only certain words', () => {
      for (const { name, rule, entry } of rulesAndEntries().filter((option) => option.entry)) {
        // This matches the source of /^when$/ and of /^(?:failed-first|random)$/.
        const [, words] = /^\^(?:\(\?:)?([\w|-]+)\)?\$$/.exec(rule.form?.pattern.source ?? '') ?? [];
        if (words) expect(codeSpansIn(entry.fields.Type), name).to.have.members(words.split('|'));
      }
    });
  });

  describe('on the keys of configure', () => {
    it('lists each', () => expectSameNames(namesIn(CONFIGURE), Object.keys(lib.OPTION_RULES)));

    it('has the declared type of each', () => {
      const path = 'dist/types/context/settings.d.ts';
      const text = read(path);
      const members = findDeclarations('Settings', join(repository, path)).flatMap(membersOf);
      const declared = members.map((member) => {
        const { start, end } = member.node.typeAnnotation.typeAnnotation;
        return `${memberName(member)}: ${text.slice(start, end)}`;
      });
      const documented = entriesIn(CONFIGURE).map(({ names, fields }) => `${names[0]}: ${codeSpansIn(fields.Type)[0]}`);
      expectSameNames(documented, declared);
    });

    it('has the default of each', () => {
      for (const { names, fields } of entriesIn(CONFIGURE)) {
        const documented = runInThisContext(codeSpansIn(fields.Default)[0]);
        expect(documented, names[0]).to.deep.equal(lib.settings[names[0]]);
      }
    });
  });

  describe('on the reporter options', () => {
    it('lists each', () => expectSameNames(namesIn(REPORTER), Object.keys(lib.RULES)));

    it('has the type that the rule of each asks for, and an example that the rule accepts', () => {
      for (const [name, [wanted, accepts]] of Object.entries(lib.RULES)) {
        const entry = entryOf(REPORTER, name);
        if (!entry) continue;
        // The rule's text may go on with an example, after a comma.
        expect(entry.fields.Type.replaceAll('`', ''), name).to.equal(wanted.split(',')[0]);
        const [, value] = new RegExp(`\\b${name}=([^,"\\n]+)`).exec(entry.example);
        expect(value, name).to.satisfy(accepts);
      }
    });
  });

  describe('on the blockspec command', () => {
    const chapters = [...Object.values(COMMANDS), COMMAND_ITSELF];

    it('lists each option', () => expectSameNames(namesIn(...chapters), Object.keys(lib.OPTIONS).map(withDashes)));

    it('puts each option under the command that the help names for it', () => {
      const [usage] = lib.HELP.split('\n\n');
      const [, ...forms] = usage.split('blockspec ');
      const commandOf = (form) => form.split(/\s/)[0];
      expectSameNames(Object.keys(COMMANDS), forms.map(commandOf));
      for (const form of forms) expectSameNames(namesIn(COMMANDS[commandOf(form)]), form.match(/--[\w-]+/g));
    });

    it('says which options are flags, and has their short forms', () => {
      for (const { names, fields, effect } of entriesIn(...chapters)) {
        const { type, short } = lib.OPTIONS[names[0].slice(2)] ?? {};
        expect(fields.Type.startsWith('a flag'), `${names[0]} is a flag`).to.equal(type === 'boolean');
        const shortForms = codeSpansIn(effect).filter((code) => /^-\w$/.test(code));
        expect(shortForms, names[0]).to.deep.equal(short ? [`-${short}`] : []);
      }
    });
  });

  describe('on the environment', () => {
    const capturesInSources = (pattern) =>
      sources.flatMap(({ code }) => Array.from(code.matchAll(pattern), ([, capture]) => capture));

    it('lists each variable that the source reads', () => {
      expectSameNames(namesIn(...ENVIRONMENT), [...capturesInSources(NAMED_READ), ...lib.TSCONFIG_VARIABLES]);
    });

    it('misses no variable whose name is computed', () => {
      const files = sources.filter(({ code }) => UNNAMED_READ.test(code)).map(({ path }) => path);
      const advice = 'Put the variables that the file reads on the page, and the file in FILES_WITH_UNNAMED_READS';
      expect(files, advice).to.have.members(Object.keys(FILES_WITH_UNNAMED_READS));
    });

    it('lists each name that DEBUG takes', () => {
      const { table } = entryOf(ENVIRONMENT[0], 'DEBUG');
      const documented = table.rows.flatMap(([name]) => codeSpansIn(name.text));
      const traced = capturesInSources(/\btracer\('(.+?)'\)/g).map((topic) => `blockspec:${topic}`);
      expectSameNames(documented, traced);
    });
  });
});

function expectSameNames(documented, inCode) {
  const onlyInCode = inCode.filter((name) => !documented.includes(name));
  const onlyOnPage = documented.filter((name) => !inCode.includes(name));
  expect({ onlyInCode, onlyOnPage }).to.deep.equal({ onlyInCode: [], onlyOnPage: [] });
}

/** An entry is a heading, a list of fields such as `**Type:** a path`, the effect, an example, and a last paragraph with a link. */
function parseEntry({ title, chapter, tokens }) {
  const first = (wanted) => tokens.find(({ type }) => type === wanted);
  const fields = first('list')?.items.map(({ text }) => /^\*\*(\w+):\*\* ([^]+)/.exec(text)?.slice(1) ?? []);
  return {
    names: codeSpansIn(title),
    chapter,
    fields: Object.fromEntries(fields ?? []),
    effect: first('paragraph')?.text,
    table: first('table'),
    example: first('code')?.text,
    link: tokens.at(-1)?.text,
  };
}

/** Returns the files of lib/ that are published, without the lines that are comments. */
function readSources() {
  const paths = readdirSync(join(repository, 'lib'), { recursive: true }).map((path) => path.replaceAll(sep, '/'));
  const published = paths.filter((path) => path.endsWith('.ts') && !path.startsWith('build/'));
  return published.map((path) => ({ path, code: read('lib', path).replace(/^\s*(?:\/\/|\/?\*).*$/gm, '') }));
}

/** Bundles the files of `TABLES`, and returns one object with all their names. The bundle shares no state with dist/. */
async function loadTables(processOfBundle) {
  const exposed = new Map(Object.entries(TABLES).map(([path, names]) => [join(repository, 'lib', path), names]));
  const exposeTables = {
    name: 'expose-tables',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (!exposed.has(path)) return undefined;
        const source = readFileSync(path, 'utf8');
        return { contents: `${source}\nObject.assign(tables, { ${exposed.get(path)} });`, loader: 'ts' };
      });
    },
  };
  const imports = Object.keys(TABLES).map((path) => `import './lib/${path}';`);
  const { outputFiles } = await build({
    stdin: { contents: imports.join('\n'), resolveDir: repository },
    plugins: [exposeTables],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    packages: 'external',
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
  });
  const tables = {};
  const runBundle = compileFunction(outputFiles[0].text, ['tables', 'require', 'process']);
  runBundle(tables, createRequire(import.meta.url), processOfBundle);
  return tables;
}
