import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { indent, paragraphs } from '../../support/words.js';
import { formatOptions, mochaOptions, type MochaRc, specPattern } from './mocha-options.js';
import { isInstalled, packageManagerOf, usesPlugAndPlay } from './package-manager.js';
import { type MochaConfig, type Project, readProject, runsMocha } from './project.js';
import { type Language, setupFile, setupLines, specFile } from './templates.js';
import { writeTestScript } from './test-script.js';
import { type Loader, loaderFor } from './typescript-loader.js';

const EDITORS = "For run and debug buttons in VS Code, and for linters, see docs/tools.md in blockspec's package.";
const MOCHAS_GLOBALS = /^\s*(?:before|after|beforeEach|afterEach|describe|it)\(/m;

/** Sets up the working folder, and returns the text that says what was done and what is left to do. */
export function init(language: Language): string {
  const project = readProject();
  const { mochaConfig, testScript } = project;
  const isCommonJs = language === 'js' && !project.isModule;
  const loader = language === 'ts' ? loaderFor(project) : undefined;
  const setup = setupPath(project, language);
  const options = mochaOptions(project, language, loader, setup);

  const done: string[] = [];
  if (!mochaConfig) done.push(writeNew('.mocharc.json', `{\n${formatOptions(options, '.json')}\n}\n`));
  done.push(writeNew(setup, setupFile(isCommonJs)));
  done.push(writeNew(`${project.folder}/first.spec.${language}`, specFile(language, isCommonJs)));
  if (!testScript) {
    writeTestScript();
    done.push('Set the test script of package.json to "mocha"');
  }

  const lacksStrict = !readFileSync(setup, 'utf8').includes('strict');
  const manager = packageManagerOf(project);
  return paragraphs(
    done.join('\n'),
    loader?.advice,
    mochaConfig && adviceOnConfig(mochaConfig, options),
    lacksStrict && `So that doubts fail their tests, add this to ${setup}:\n\n${indent(setupLines(isCommonJs))}`,
    adviceOnPackages(project, loader),
    adviceOnTestScript(project, language),
    describeSpecFiles(project, language),
    `Run the tests:\n\n  ${!testScript || runsMocha(testScript) ? manager.test : manager.mocha}`,
    EDITORS,
  );
}

/** A file that uses Mocha's globals cannot be loaded with `--require`, so ours then gets another name. */
function setupPath({ folder }: Project, language: Language): string {
  const usual = `${folder}/setup.${language}`;
  const isTaken = existsSync(usual) && MOCHAS_GLOBALS.test(readFileSync(usual, 'utf8'));
  return isTaken ? `${folder}/blockspec-setup.${language}` : usual;
}

/** Writes a file unless something is there already, and returns a line that says which it was. */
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
  return `${kept} Add these options. Where it has one already, add the items to its list:\n\n${formatOptions(options, file)}`;
}

function adviceOnPackages(project: Project, loader: Loader | undefined): string {
  const needed = ['mocha', 'chai', 'sinon', ...(loader?.packages ?? [])];
  const missing = needed.filter((name) => !isInstalled(project, name));
  // Mocha 12 does not start under Plug'n'Play on every version of Node.
  const requests = missing.map((name) => (name === 'mocha' && usesPlugAndPlay() ? 'mocha@11' : name));
  return paragraphs(
    !isInstalled(project, 'blockspec') && 'Install blockspec in this folder, as its README says.',
    missing.length > 0 && `Install what is missing:\n\n  ${packageManagerOf(project).add} ${requests.join(' ')}`,
  );
}

function describeSpecFiles(project: Project, language: Language): string {
  const pattern = specPattern(project, language);
  if (pattern.includes('**'))
    return `Put your specs anywhere in ${project.folder}/, with names such as cart.spec.${language}.`;
  return (
    `Put your specs directly in ${project.folder}/, with names such as cart.spec.${language}. Its subfolders have specs ` +
    'already, which may be meant to run apart. So a spec there runs only if your own scripts or options name it.'
  );
}

function adviceOnTestScript(project: Project, language: Language): string | undefined {
  const { testScript, otherRunner } = project;
  if (!testScript || testScript === 'mocha') return undefined;
  const { test } = packageManagerOf(project);
  const pattern = specPattern(project, language);
  if (otherRunner)
    return `"${test}" runs ${otherRunner}, which cannot run these specs. If you keep it, let it ignore ${pattern}.`;
  if (!runsMocha(testScript))
    return `The test script was left as it is. To make "${test}" run the specs, add mocha to it.`;
  return (
    `The test script was left as it is. If it names its own files, "${test}" will not run your specs, and will still pass. ` +
    `Then add this to the script, with the quotes:\n\n  \\"${pattern}\\"`
  );
}
