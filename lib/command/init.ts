import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../text/error-text.js';
import { indent, paragraphs } from '../text/words.js';
import { type Language, setupFile, specFile, STRICT } from './templates.js';
import { loaderFor } from './typescript-loader.js';

const MOCHARCS = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);
/** Without these, `--watch` goes by `extension`, and sees only the specs. Reports and snapshots are left out, as a run writes them. */
const WATCHED = [
  '**/*.@(ts|tsx|mts|cts|js|jsx|mjs|cjs)',
  'FOLDER/**/*.@(json|jsonc|jsonl|ndjson|csv|tsv|psv|txt|yaml|yml)',
];
const FOLDERS = ['test', 'tests', 'spec'];
const EDITORS = 'For run and debug buttons in VS Code, and for linters, see node_modules/blockspec/docs/tools.md.';

interface Manifest {
  readonly type?: string;
  readonly mocha?: unknown;
  readonly scripts?: { readonly test?: string };
}

/** Sets up the working folder, and gives the text that says what was done and what is left to do. */
export function init(language: Language): string {
  const manifest = readManifest();
  const isCommonJs = language === 'js' && manifest.type !== 'module';
  const folder = FOLDERS.find((name) => statSync(name, { throwIfNoEntry: false })?.isDirectory()) ?? 'test';
  const loader = language === 'ts' ? loaderFor(manifest.type === 'module') : undefined;
  const [setup, spec] = [`${folder}/setup.${language}`, `${folder}/first.spec.${language}`];
  const configured = MOCHARCS.find((name) => existsSync(name)) ?? (manifest.mocha ? 'package.json' : undefined);
  const options = {
    ...selectionFor(folder, language, configured !== undefined),
    'watch-files': WATCHED.map((pattern) => pattern.replace('FOLDER', folder)),
    ...(loader?.import && { import: loader.import }),
    ...(loader?.needsSourceMaps && { 'enable-source-maps': true }),
    require: [...(loader?.require ? [loader.require] : []), 'blockspec/plugin', `./${setup}`],
  };
  const files = {
    ...(!configured && { '.mocharc.json': `{\n${linesOf(options, '.json')}\n}\n` }),
    [setup]: setupFile(isCommonJs),
    [spec]: specFile(language, isCommonJs),
  };
  const kept = Object.entries(files).flatMap(([path, content]) => (writeNew(path, content) ? [] : path));
  const otherRunner = /\b(?:vitest|jest)\b/.exec(manifest.scripts?.test ?? '')?.[0];
  const lacksStrict = kept.includes(setup) && !readFileSync(setup, 'utf8').includes('strict');
  const missing = ['mocha', 'chai', 'sinon', ...(loader?.packages ?? [])].filter(
    (name) => !isInstalled(name, process.cwd()),
  );
  return paragraphs(
    Object.keys(files)
      .map((path) => (kept.includes(path) ? `Kept ${path}, which is there already.` : `Wrote ${path}`))
      .join('\n'),
    loader?.why,
    configured &&
      `Mocha is configured in ${configured}, which was left as it is. Add these to what it has:\n\n${linesOf(options, configured)}`,
    lacksStrict &&
      `So that doubts fail their tests, add this to ${setup}:\n\n${indent(`${setupFile(isCommonJs).split('\n')[0]}\n${STRICT}`)}`,
    !isInstalled('blockspec', process.cwd()) && 'Install blockspec in this folder, as its README says.',
    missing.length > 0 && `Install what is missing:\n\n  npm install --save-dev ${missing.join(' ')}`,
    otherRunner &&
      `"npm test" runs ${otherRunner}, which cannot run these specs. If you keep it, let it ignore ${folder}/**/*.spec.${language}.`,
    `Run the tests:\n\n  npx mocha`,
    EDITORS,
  );
}

function readManifest(): Manifest {
  try {
    return existsSync('package.json') ? (JSON.parse(readFileSync('package.json', 'utf8').trim()) as Manifest) : {};
  } catch (cause) {
    throw new Error(`package.json cannot be read, so nothing was written: ${messageOf(cause)}`, { cause });
  }
}

/** By extension, since Mocha adds a `spec` to any file that is named. But the tests that it ran before must still run. */
function selectionFor(folder: string, language: Language, isConfigured: boolean): object {
  const isPlainTest = (name: string): boolean => /\.[cm]?js$/.test(name) && !/^setup\.|^first\.spec\./.test(name);
  // By default Mocha looks only in test/.
  const hasPlainTests = folder === 'test' && existsSync(folder) && readdirSync(folder).some(isPlainTest);
  if (!hasPlainTests && !isConfigured && folder === 'test') return { extension: [`spec.${language}`], recursive: true };
  const spec = [...(hasPlainTests ? ['test/*.{js,cjs,mjs}'] : []), `${folder}/**/*.spec.${language}`];
  // As a spec, the set-up would be loaded again by each run of --watch.
  return { spec, ...(hasPlainTests && language === 'js' && { ignore: ['test/setup.js'] }) };
}

function linesOf(options: object, file: string): string {
  const isYaml = /\.ya?ml$/.test(file);
  return Object.entries(options)
    .map(([name, value]) => `  ${isYaml ? name : `"${name}"`}: ${JSON.stringify(value).replaceAll('","', '", "')}`)
    .join(isYaml ? '\n' : ',\n');
}

/** False if something is there already. */
function writeNew(path: string, content: string): boolean {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, content, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function isInstalled(name: string, folder: string): boolean {
  return (
    existsSync(join(folder, 'node_modules', name)) || (dirname(folder) !== folder && isInstalled(name, dirname(folder)))
  );
}
