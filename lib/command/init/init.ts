// `blockspec init` sets a project up so that its test command runs a first spec. It overwrites nothing but npm's
// placeholder for the test script. For what it cannot do by itself, it prints advice.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { indent, paragraphs } from '../../support/words.js';
import { formatOptions, mochaOptions, type MochaRc, specPattern } from './mocha-options.js';
import { isInstalled, packageManagerOf, usesPlugAndPlay } from './package-manager.js';
import { type MochaConfig, type Project, readProject, runsMocha } from './project.js';
import { type Language, setupFile, setupLines, specFile } from './templates.js';
import { writeTestScript } from './test-script.js';
import { type Loader, loaderFor } from './typescript-loader.js';

const ADVICE_ON_EDITORS =
  "For run and debug buttons in VS Code, and for linters, see docs/reference/tools.md in blockspec's package.";
/** Matches a line that starts with a call such as `before(` or `describe(`. */
const CALL_OF_MOCHA_GLOBAL = /^\s*(?:before|after|beforeEach|afterEach|describe|it)\(/m;

/** Sets up the working folder, and returns the text that says what was done and what is left to do. */
export function init(language: Language): string {
  const project = readProject();
  const { mochaConfig, testScript } = project;
  const isCommonJs = language === 'js' && !project.isModule;
  const loader = language === 'ts' ? loaderFor(project) : undefined;
  const setupPath = chooseSetupPath(project, language);
  const options = mochaOptions(project, language, loader, setupPath);

  const done: string[] = [];
  if (!mochaConfig) done.push(writeNew('.mocharc.json', `{\n${formatOptions(options, '.json')}\n}\n`));
  done.push(writeNew(setupPath, setupFile(language, isCommonJs)));
  done.push(writeNew(`${project.folder}/first.spec.${language}`, specFile(language, isCommonJs)));
  if (!testScript) {
    writeTestScript();
    done.push('Set the test script of package.json to "mocha"');
  }

  return paragraphs(
    done.join('\n'),
    loader?.advice,
    mochaConfig && adviceOnConfig(mochaConfig, options),
    adviceOnSetupFile(setupPath, isCommonJs),
    adviceOnPackages(project, loader),
    adviceOnTestScript(project, language),
    describeSpecFiles(project, language),
    describeHowToRun(project),
    ADVICE_ON_EDITORS,
  );
}

/**
 * A file that uses Mocha's globals cannot be loaded with `--require`. If the project has a set-up file that uses them,
 * `init` writes its own set-up file under another name.
 */
function chooseSetupPath({ folder }: Project, language: Language): string {
  const usualPath = `${folder}/setup.${language}`;
  const isTaken = existsSync(usualPath) && CALL_OF_MOCHA_GLOBAL.test(readFileSync(usualPath, 'utf8'));
  return isTaken ? `${folder}/blockspec-setup.${language}` : usualPath;
}

/** Writes a file unless it exists already. Returns a line that says whether the file was written or kept. */
function writeNew(path: string, content: string): string {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, content, { flag: 'wx' });
    return `Wrote ${path}`;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return `Kept ${path}, which is there already.`;
    throw error;
  }
}

function adviceOnConfig({ file, text }: MochaConfig, options: MochaRc): string {
  const kept = `Mocha is configured in ${file}, which was left as it is.`;
  if (text.includes('blockspec/plugin')) return `${kept} It loads blockspec already.`;
  const lines = formatOptions(options, file);
  return `${kept} Add these options to that file. If it has one of them already, add the new items to that option's list:\n\n${lines}`;
}

/** A set-up file that was there already may lack the `strict` setting. */
function adviceOnSetupFile(path: string, isCommonJs: boolean): string | undefined {
  if (readFileSync(path, 'utf8').includes('strict')) return undefined;
  const lines = indent(setupLines(isCommonJs));
  return `So that doubts fail their tests, add this to ${path}:\n\n${lines}`;
}

function adviceOnPackages(project: Project, loader: Loader | undefined): string {
  const needed = ['mocha', 'chai', 'sinon', ...(loader?.packages ?? [])];
  const missing = needed.filter((name) => !isInstalled(project, name));
  // On some versions of Node, Mocha 12 does not start under Yarn's Plug'n'Play.
  const requests = missing.map((name) => (name === 'mocha' && usesPlugAndPlay() ? 'mocha@11' : name));
  const installCommand = `${packageManagerOf(project).add} ${requests.join(' ')}`;
  return paragraphs(
    !isInstalled(project, 'blockspec') && 'Install blockspec in this folder, as its README says.',
    missing.length > 0 && `Install what is missing:\n\n  ${installCommand}`,
  );
}

function describeSpecFiles(project: Project, language: Language): string {
  const includesSubfolders = specPattern(project, language).includes('**');
  if (includesSubfolders)
    return `Put your specs anywhere in ${project.folder}/, with names such as cart.spec.${language}.`;
  return (
    `Put your specs directly in ${project.folder}/, with names such as cart.spec.${language}. The pattern leaves out ` +
    'its subfolders, because they hold tests already, which you may want to run separately. A spec in a subfolder runs only if ' +
    'your own scripts or options name it.'
  );
}

function adviceOnTestScript(project: Project, language: Language): string | undefined {
  const { testScript, otherRunner } = project;
  if (!testScript || testScript === 'mocha') return undefined;
  const { test } = packageManagerOf(project);
  const pattern = specPattern(project, language);
  if (otherRunner)
    return `"${test}" runs ${otherRunner}, which cannot run these specs. If you keep ${otherRunner}, configure it to ignore ${pattern}.`;
  if (!runsMocha(testScript))
    return `The test script was left as it is. To make "${test}" run the specs, add mocha to it.`;
  return (
    `The test script was left as it is. If the script lists the files to run, "${test}" will not run your specs, and will still pass. ` +
    `In that case, add this pattern to the script, with the quotes:\n\n  \\"${pattern}\\"`
  );
}

function describeHowToRun(project: Project): string {
  const manager = packageManagerOf(project);
  // A project with no test script has just been given one that runs Mocha.
  const scriptRunsMocha = !project.testScript || runsMocha(project.testScript);
  const command = scriptRunsMocha ? manager.test : manager.mocha;
  return `Run the tests:\n\n  ${command}`;
}
