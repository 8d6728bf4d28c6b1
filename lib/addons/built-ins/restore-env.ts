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
      const realEnv = process.env;
      const savedValues = { ...realEnv };
      try {
        await proceed();
      } finally {
        // The test may have assigned another object to `process.env`. Only the original is tied to the real
        // environment.
        process.env = realEnv;
        const addedNames = Object.keys(realEnv).filter((name) => !Object.hasOwn(savedValues, name));
        for (const name of addedNames) Reflect.deleteProperty(realEnv, name);
        Object.assign(realEnv, savedValues);
      }
    },
  };
}
