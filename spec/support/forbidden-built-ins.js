// Declares tests that a user's spy on a built-in, such as Math or fs, sees none of blockspec's own calls.

import { PLUGIN, runMocha } from './run-mocha.js';

/** The objects on which every call is forbidden, each with the code by which a spec reaches it. */
const WHOLE_OBJECTS = {
  Math: 'Math',
  Reflect: 'Reflect',
  JSON: 'JSON',
  Date: 'Date',
  Buffer: 'Buffer',
  globalThis: 'globalThis',
  fs: "cjs('node:fs')",
  path: "cjs('node:path')",
  util: "cjs('node:util')",
};

/** Node and other libraries call methods of these objects too, so only the listed methods are forbidden. */
const SINGLE_METHODS = {
  Object: ['keys', 'hasOwn', 'getPrototypeOf', 'entries'],
  Array: ['isArray', 'from'],
  Promise: ['resolve'],
  process: ['cwd', 'uptime'],
};

/**
 * `specOf(target, bans)` returns a spec that spies on the code `target`, names the spy `real`, and has the code `bans`
 * among its interactions. The spec must pass, with `tests` tests, both without the plugin and with it.
 */
export function describeForbiddenBuiltIns(subject, specOf, { tests, extraArgs = [] }) {
  describe(subject, () => declareTests(specOf, tests, extraArgs));
  describe(`${subject}, with the plugin`, () => declareTests(specOf, tests, [...PLUGIN, ...extraArgs]));
}

function declareTests(specOf, testCount, args) {
  async function expectGreen(target, bans) {
    const run = await runMocha(specOf(target, bans), { args });
    run.expectGreen(testCount);
  }

  for (const [name, target] of Object.entries(WHOLE_OBJECTS)) {
    it(`makes no call that a spy on ${name} sees`, () => expectGreen(target, 'noOtherCalls(real)'));
  }

  for (const [target, methods] of Object.entries(SINGLE_METHODS)) {
    const names = methods.map((method) => `${target}.${method}`).join(', ');
    const bans = methods.map((method) => `on(real).${method}(anyArgs).never()`).join(';');
    it(`makes no call of ${names}`, () => expectGreen(target, bans));
  }
}
