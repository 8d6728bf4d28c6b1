// A process that runs Mocha's own command again and again. Each run gets its folder, arguments and environment in a
// message, and lasts until the process would have ended by itself.

import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { takeCoverage } from 'node:v8';
import { MOCHA_GLOBAL, watchForLeftovers } from './leftovers.js';

/** Mocha adds listeners for these events in each run, so the host puts them back as they were. */
const RESTORED_EVENTS = ['exit', 'beforeExit', 'uncaughtException', 'unhandledRejection', 'SIGINT'];

const { mochaBin, endMark, loaders, importerFile, leftoversFile } = JSON.parse(process.argv[2]);
const { importPackage } = await import(pathToFileURL(importerFile));
const bin = realpathSync(mochaBin);
const requireFromMocha = createRequire(bin);

// Mocha and tsx change the process as they load. They come first, so that no run is blamed for that.
const mochaExports = requireFromMocha('../');
if (loaders.includes('tsx')) await importPackage('tsx');

const firstListeners = new Map(RESTORED_EVENTS.map((event) => [event, process.listeners(event)]));
const leftovers = await watchForLeftovers({
  Mocha: mochaExports.default ?? mochaExports,
  loaders,
  importPackage,
  blockspecFile: createRequire(importerFile).resolve('blockspec'),
  leftoversFile,
});

// Node holds back the first message until there is a listener for it.
process.on('message', startRun);

async function startRun({ args, cwd, env }) {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, bin, ...args];

  // An open channel would keep the process alive, and "beforeExit" would never come.
  process.channel.unref();
  process.once('beforeExit', finishRun);

  // The command is CommonJS in some versions of Mocha, and an ES module in others. Both caches must miss.
  delete requireFromMocha.cache[bin];
  await import(`${pathToFileURL(bin)}?${performance.now()}`);
}

async function finishRun() {
  // Mocha and blockspec set the exit code in their listeners for this event.
  process.emit('exit', process.exitCode ?? 0);
  const code = Number(process.exitCode ?? 0);
  process.exitCode = undefined;
  process.channel.ref();

  restoreListeners();
  removeMochasGlobals();
  await leftovers.check();

  // This process may be killed, or outlive the tests.
  if (process.env.NODE_V8_COVERAGE) takeCoverage();

  const ending = `${endMark}${code}${endMark}`;
  process.stdout.write(ending);
  process.stderr.write(ending);
}

function restoreListeners() {
  for (const [event, listeners] of firstListeners) {
    for (const listener of process.listeners(event)) {
      // blockspec adds its listener for the exit only once in a process.
      const mustStay = event === 'exit' && leftovers.isFromBlockspec(listener);
      if (!mustStay) process.off(event, listener);
    }
    for (const listener of listeners) process.on(event, listener);
  }
}

function removeMochasGlobals() {
  for (const name of Object.keys(globalThis)) {
    if (MOCHA_GLOBAL.test(name)) delete globalThis[name];
  }
}
