// The options of Mocha that `blockspec init` writes, or asks the user to add.

import { hasOption, type Project } from './project.js';
import type { Language } from './templates.js';
import type { Loader } from './typescript-loader.js';

export type MochaRc = Readonly<Record<string, unknown>>;

/** Mocha runs these by default, and stops doing so once `extension` is given. */
const JAVASCRIPT = ['js', 'cjs', 'mjs'];
const COMPILED = ['ts', 'tsx', 'mts', 'cts', 'jsx'];
const CODE = [...COMPILED, ...JAVASCRIPT];
const DATA = ['json', 'jsonc', 'jsonl', 'ndjson', 'csv', 'tsv', 'psv', 'txt', 'yaml', 'yml'];

export function mochaOptions(
  project: Project,
  language: Language,
  loader: Loader | undefined,
  setupFile: string,
): MochaRc {
  return {
    ...selectionOptions(project, language),
    // Without these, `--watch` goes by `extension`, and sees only the specs. Reports and snapshots are left out, as a run
    // writes them.
    // In the folder of the tests, Mocha 10 notices a new file only by that folder's own pattern, so that has every ending.
    'watch-files': [`**/*.@(${CODE.join('|')})`, `${project.folder}/**/*.@(${[...CODE, ...DATA].join('|')})`],
    ...loader?.options,
    require: [...(loader?.modules ?? []), 'blockspec/plugin', `./${setupFile}`],
  };
}

/** A pattern for the specs. It has no comma, at which Mocha would split it. */
export function specPattern(project: Project, language: Language): string {
  // A suite may have specs in a subfolder, such as end-to-end tests, that are meant to run only when they are named.
  const deepFiles = project.hasMochaSuite ? project.testFiles.filter((path) => /[\\/]/.test(path)) : [];
  const isFree = (ending: string): boolean => !deepFiles.some((path) => path.endsWith(`.spec.${ending}`));
  const endings = endingsOf(language);
  const depth = endings.every(isFree) ? '**/' : '';
  return `${project.folder}/${depth}*.spec.@(${endings.join('|')})`;
}

/** The options as the lines of a configuration file. */
export function formatOptions(options: MochaRc, file: string): string {
  const isYaml = /\.ya?ml$/.test(file);
  const lines = Object.entries(options).map(([name, value]) => {
    const key = isYaml ? name : `"${name}"`;
    return `  ${key}: ${JSON.stringify(value).replaceAll('","', '", "')}`;
  });
  return lines.join(isYaml ? '\n' : ',\n');
}

function endingsOf(language: Language): string[] {
  return language === 'ts' ? CODE : JAVASCRIPT;
}

/** These never add a `spec` of their own accord, because Mocha would run it beside any file that is named. */
function selectionOptions(project: Project, language: Language): MochaRc {
  const specEndings = endingsOf(language).map((ending) => `spec.${ending}`);
  if (!project.hasMochaSuite) {
    // By default Mocha looks only in test/.
    const elsewhere = project.folder === 'test' ? {} : { 'default-spec': [project.folder] };
    const testEndings = project.otherRunner ? [] : endingsOf(language).map((ending) => `test.${ending}`);
    return { extension: [...specEndings, ...testEndings], recursive: true, ...elsewhere };
  }
  // With `recursive`, Mocha would also run the helpers and fixtures of the suite. So a pattern finds the deeper specs.
  const compiledSpecs = language === 'ts' ? COMPILED.map((ending) => `spec.${ending}`) : [];
  const extension = hasOption(project, 'extension') ? specEndings : [...JAVASCRIPT, ...compiledSpecs];
  const key = project.mochaConfig && hasOption(project, 'spec') ? 'spec' : 'default-spec';
  return { extension, [key]: [specPattern(project, language)] };
}
