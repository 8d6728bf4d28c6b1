// The options of Mocha that `blockspec init` writes, or asks the user to add.

import { hasOption, type Project } from './project.js';
import type { Language } from './templates.js';
import type { Loader } from './typescript-loader.js';

export type MochaRc = Readonly<Record<string, unknown>>;

/** Mocha runs the files with these extensions by default. It stops doing so once the option `extension` is set. */
const JAVASCRIPT_EXTENSIONS = ['js', 'cjs', 'mjs'];
const COMPILED_EXTENSIONS = ['ts', 'tsx', 'mts', 'cts', 'jsx'];
const CODE_EXTENSIONS = [...COMPILED_EXTENSIONS, ...JAVASCRIPT_EXTENSIONS];
const DATA_EXTENSIONS = ['json', 'jsonc', 'jsonl', 'ndjson', 'csv', 'tsv', 'psv', 'txt', 'yaml', 'yml'];

export function mochaOptions(
  project: Project,
  language: Language,
  loader: Loader | undefined,
  setupFile: string,
): MochaRc {
  // `selection` has the options that tell Mocha which files to run.
  const selection = project.hasMochaSuite
    ? selectionBesideSuite(project, language)
    : selectionForNewSuite(project, language);
  const loaderModules = loader?.modules ?? [];
  return {
    ...selection,
    'watch-files': watchPatterns(project),
    ...loader?.options,
    require: [...loaderModules, 'blockspec/plugin', `./${setupFile}`],
  };
}

/** Returns a glob pattern for the specs. */
export function specPattern(project: Project, language: Language): string {
  // If the subfolders have specs already, the pattern leaves them out, so that those specs do not start to run.
  const subfolders = hasSpecsInSubfolders(project, language) ? '' : '**/';
  return `${project.folder}/${subfolders}*.spec.${anyOf(extensionsOf(language))}`;
}

/** Returns the options as the lines of a configuration file, in YAML or in JSON as the name of `file` says. */
export function formatOptions(options: MochaRc, file: string): string {
  const isYaml = /\.ya?ml$/.test(file);
  const lines = Object.entries(options).map(([name, value]) => {
    const key = isYaml ? name : `"${name}"`;
    const jsonWithSpaces = JSON.stringify(value).replaceAll('","', '", "');
    return `  ${key}: ${jsonWithSpaces}`;
  });
  return lines.join(isYaml ? '\n' : ',\n');
}

function selectionForNewSuite({ folder, otherRunner }: Project, language: Language): MochaRc {
  const extension = withPrefix('spec', extensionsOf(language));
  // If the project has Jest or Vitest, the files named like `cart.test.ts` belong to that runner.
  if (!otherRunner) extension.push(...withPrefix('test', extensionsOf(language)));
  // By default, Mocha looks only in test/.
  if (folder === 'test') return { extension, recursive: true };
  return { extension, recursive: true, 'default-spec': [folder] };
}

/**
 * If a project has Mocha tests already, those tests must go on running, and no file but a spec may be added to the run.
 */
function selectionBesideSuite(project: Project, language: Language): MochaRc {
  // Mocha runs the files of `spec` even when the user names another file. So `spec` is used only if the project has
  // that option already.
  const usesSpecOption = project.mochaConfig !== undefined && hasOption(project, 'spec');
  const patternOption = usesSpecOption ? 'spec' : 'default-spec';
  // A pattern finds the specs in subfolders. With `recursive`, Mocha would also run the suite's helpers and fixtures.
  return { extension: extensionsBesideSuite(project, language), [patternOption]: [specPattern(project, language)] };
}

function extensionsBesideSuite(project: Project, language: Language): string[] {
  // The project has its own list of extensions, to which the user will add the ones returned here.
  if (hasOption(project, 'extension')) return withPrefix('spec', extensionsOf(language));
  // The project relies on Mocha's default list, and setting the option replaces that list. So the new list must include
  // the defaults.
  if (language === 'js') return JAVASCRIPT_EXTENSIONS;
  return [...JAVASCRIPT_EXTENSIONS, ...withPrefix('spec', COMPILED_EXTENSIONS)];
}

/**
 * Without these patterns, `--watch` uses the option `extension`, and so watches only the specs. Reports and snapshots
 * are left out, as a run writes them.
 */
function watchPatterns({ folder }: Project): string[] {
  const allCode = `**/*.${anyOf(CODE_EXTENSIONS)}`;
  // This pattern repeats the code extensions, because Mocha 10 notices a new file in a folder only by that folder's own
  // pattern.
  const testFolder = `${folder}/**/*.${anyOf([...CODE_EXTENSIONS, ...DATA_EXTENSIONS])}`;
  return [allCode, testFolder];
}

/**
 * An existing suite may have specs in a subfolder, such as end-to-end tests, that are meant to run only when they are
 * named.
 */
function hasSpecsInSubfolders({ hasMochaSuite, testFiles }: Project, language: Language): boolean {
  if (!hasMochaSuite) return false;
  const isInSubfolder = (path: string): boolean => /[\\/]/.test(path);
  const isSpec = (path: string): boolean =>
    extensionsOf(language).some((extension) => path.endsWith(`.spec.${extension}`));
  return testFiles.some((path) => isInSubfolder(path) && isSpec(path));
}

function extensionsOf(language: Language): string[] {
  return language === 'ts' ? CODE_EXTENSIONS : JAVASCRIPT_EXTENSIONS;
}

/** Turns `ts` into `spec.ts`, for example. */
function withPrefix(prefix: string, extensions: readonly string[]): string[] {
  return extensions.map((extension) => `${prefix}.${extension}`);
}

/** Returns a glob such as `@(js|cjs)`. The usual `{js,cjs}` would not do, as Mocha splits a pattern at each comma. */
function anyOf(extensions: readonly string[]): string {
  return `@(${extensions.join('|')})`;
}
