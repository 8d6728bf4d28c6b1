import { PLUGIN, runMocha } from './run-mocha.js';

const TARGETS = {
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

/** Runs `specOf(target, declarations)` for each built-in, with declarations that forbid calls on `real`, which is its spy. */
export function describeForbiddenBuiltIns(subject, specOf, { tests, extraArgs = [] }) {
  for (const args of [[], PLUGIN]) {
    describe(`${subject} ${args[1] ?? ''}`, () => {
      const run = (...spec) => runMocha(specOf(...spec), { args: [...args, ...extraArgs] });
      for (const [name, target] of Object.entries(TARGETS))
        it(`makes no call that a spy on ${name} sees`, async () =>
          (await run(target, 'noOtherCalls(real)')).expectGreen(tests));

      for (const [target, methods] of Object.entries({
        Object: ['keys', 'hasOwn', 'getPrototypeOf', 'entries'],
        Array: ['isArray', 'from'],
        Promise: ['resolve'],
        process: ['cwd', 'uptime'],
      })) {
        it(`makes no call of ${methods.map((method) => `${target}.${method}`).join(', ')}`, async () =>
          (await run(target, methods.map((method) => `on(real).${method}(anyArgs).never()`).join(';'))).expectGreen(
            tests,
          ));
      }
    });
  }
}
