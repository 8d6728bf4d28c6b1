import type { Extension } from '../../model/extension.js';

/**
 * Puts `process.env` back as it was after each iteration.
 *
 * @example feature('in German').use(restoreEnv()).given(() => void (process.env.LANG = 'de'))
 */
export function restoreEnv(): Extension {
  return {
    name: 'restoreEnv',
    async aroundIteration(_iteration, proceed) {
      const { env } = process;
      const before = { ...env };
      try {
        await proceed();
      } finally {
        // The object itself is kept, since only it is tied to the real environment.
        process.env = env;
        for (const name of Object.keys(env)) if (!Object.hasOwn(before, name)) Reflect.deleteProperty(env, name);
        Object.assign(env, before);
      }
    },
  };
}
