// What `blockspec init` finds in the working folder.

import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { messageOf } from '../../values/printing/error-text.js';

/** The contents of package.json. */
export interface Manifest {
  readonly type?: string;
  readonly mocha?: unknown;
  readonly packageManager?: string;
  readonly scripts?: { readonly test?: string };
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

export interface MochaConfig {
  readonly file: string;
  readonly text: string;
}

export interface Project {
  readonly manifest: Manifest;
  readonly isModule: boolean;
  /** The folder that has the tests, or is to have them. */
  readonly folder: string;
  readonly mochaConfig: MochaConfig | undefined;
  /** The `test` script, unless it is npm's placeholder. */
  readonly testScript: string | undefined;
  /** Whether Mocha may already run tests that are not named like specs. Such tests must go on running. */
  readonly hasMochaSuite: boolean;
  /** The paths of all the files in `folder`, relative to that folder. */
  readonly testFiles: readonly string[];
  /** Jest or Vitest, if the `test` script runs one of them. */
  readonly otherRunner: string | undefined;
}

/** In the order in which Mocha looks for them. */
const MOCHARC_FILES = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((extension) => `.mocharc.${extension}`);
const TEST_FOLDERS = ['test', 'tests', 'spec'];
/** The test script that `npm init` writes. */
const PLACEHOLDER_SCRIPT = 'echo "Error: no test specified" && exit 1';

export function readProject(): Project {
  const manifest = readManifest();
  const folder = TEST_FOLDERS.find(isFolder) ?? 'test';
  const mochaConfig = findMochaConfig(manifest);
  const script = manifest.scripts?.test;
  const testScript = script && script !== PLACEHOLDER_SCRIPT ? script : undefined;
  const testFiles = isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const scriptsRunMocha = Object.values(manifest.scripts ?? {}).some(runsMocha);
  const hasMochaSuite = mochaConfig !== undefined || scriptsRunMocha || testFiles.some(isPlainTest);
  const otherRunner = /\b(?:vitest|jest)\b/.exec(testScript ?? '')?.[0];
  const isModule = manifest.type === 'module';
  return { manifest, isModule, folder, mochaConfig, testScript, hasMochaSuite, testFiles, otherRunner };
}

/** Whether the script has the word `mocha` or `_mocha`. */
export function runsMocha(script: string): boolean {
  return /\b_?mocha\b/.test(script);
}

export function dependsOn({ manifest }: Project, name: string): boolean {
  return name in { ...manifest.dependencies, ...manifest.devDependencies };
}

/** Whether Mocha's configuration or the `test` script sets this option. */
export function hasOption({ mochaConfig, testScript = '' }: Project, option: string): boolean {
  // The configuration may be JSON, YAML or JavaScript. So this matches `"spec":`, `'spec':` and `spec:`.
  const asKey = new RegExp(`(?:^|[\\s{,"'])${option}["']?\\s*:`, 'm');
  return asKey.test(mochaConfig?.text ?? '') || testScript.includes(`--${option}`);
}

function readManifest(): Manifest {
  if (!existsSync('package.json')) return {};
  try {
    // `trim()` also removes a byte order mark, which JSON.parse() would refuse.
    const text = readFileSync('package.json', 'utf8').trim();
    return JSON.parse(text) as Manifest;
  } catch (cause) {
    throw new Error(`package.json cannot be read, so nothing was written: ${messageOf(cause)}`, { cause });
  }
}

function findMochaConfig(manifest: Manifest): MochaConfig | undefined {
  const file = MOCHARC_FILES.find((name) => existsSync(name));
  if (file) return { file, text: readFileSync(file, 'utf8') };
  return manifest.mocha ? { file: 'package.json', text: JSON.stringify(manifest.mocha) } : undefined;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** Whether this is a JavaScript file that may be a Mocha test, and is not named like the files that `init` writes. */
function isPlainTest(path: string): boolean {
  const isJavaScript = /\.[cm]?js$/.test(path);
  const isNamedLikeOurs = path.startsWith('setup.') || path.includes('.spec.');
  return isJavaScript && !isNamedLikeOurs;
}
