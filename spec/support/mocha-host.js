// A process that runs Mocha's own command again and again, as starting Node and loading Mocha takes longer than most
// runs. Each run gets its folder, arguments and environment, and lasts until the process would have ended by itself.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { takeCoverage } from 'node:v8';

const [bin, endMark] = [fs.realpathSync(process.argv[2]), process.argv[3]];
const require = createRequire(bin);
const EVENTS = ['exit', 'beforeExit', 'uncaughtException', 'unhandledRejection', 'SIGINT'];
const HOLDERS = [
  globalThis,
  process,
  console,
  fs,
  Math,
  JSON,
  Date,
  Object,
  Reflect,
  Object.prototype,
  Array.prototype,
];
const MOCHAS_GLOBALS =
  /^(?:x?(?:describe|context|it|specify)|(?:before|after)(?:Each)?|suite\w*|test|setup|teardown|run)$/;

// Mocha adds a listener of its own as it loads.
require('../');
const listeners = EVENTS.map((event) => process.listeners(event));
const functions = HOLDERS.flatMap((holder) =>
  Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([key, { value }]) =>
    // Node itself replaces chdir when it starts a thread, as it does for the plugin.
    typeof value === 'function' && key !== 'chdir' ? { holder, key, value } : [],
  ),
);

process.on('message', async ({ args, cwd, env }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, bin, ...args];
  process.channel.unref();
  process.once('beforeExit', finish);
  delete require.cache[bin];
  await import(`${pathToFileURL(bin)}?${performance.now()}`);
});

function finish() {
  process.emit('exit', process.exitCode ?? 0);
  const code = Number(process.exitCode ?? 0);
  process.exitCode = undefined;
  for (const [index, event] of EVENTS.entries()) {
    // blockspec adds its listener for the exit only once.
    const added = process
      .listeners(event)
      .filter((one) => !listeners[index].includes(one) && one.name !== 'runActions');
    for (const listener of added) process.off(event, listener);
    for (const listener of listeners[index]) process.off(event, listener).on(event, listener);
  }
  for (const key of Object.keys(globalThis)) if (MOCHAS_GLOBALS.test(key)) delete globalThis[key];
  const isClean = functions.every(({ holder, key, value }) => holder[key] === value);
  // This process may be killed, or outlive the tests.
  if (process.env.NODE_V8_COVERAGE) takeCoverage();
  process.channel.ref();
  for (const stream of [process.stdout, process.stderr])
    stream.write(endMark + JSON.stringify({ code, isClean }) + endMark);
}
