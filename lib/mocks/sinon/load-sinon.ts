// Loads sinon when the first double needs it, and creates sandboxes whose calls are numbered in one sequence.

import type { SinonSandbox, SinonStatic } from 'sinon';
import { withoutFakes } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tryOr } from '../../support/functions.js';
import { loadEsModuleNow } from '../../support/load-es-module.js';
import { libraryRequire } from '../../support/load.js';

/** sinon's ES module build. A spec that imports sinon gets this file, and a spec that requires sinon gets a separate copy. */
const ESM_SINON = 'sinon/pkg/sinon-esm.js';

/** The private object in which newer versions of sinon keep the number of the next call. */
export interface CallCounter {
  callId: number;
}

interface Loaded {
  readonly sinon: SinonStatic;
  /** The counter of sinon's default sandbox. */
  readonly counter: CallCounter | undefined;
}

let loaded: Loaded | undefined;
let importedSinon: SinonStatic | undefined;

/** The copy of sinon that a spec gets with `import`. It throws where Node cannot require an ES module. */
export function loadImportedSinon(): SinonStatic {
  importedSinon ??= loadEsModuleNow<{ default: SinonStatic }>(ESM_SINON).default;
  return importedSinon;
}

/** The copy of sinon that makes our spies. */
export function loadSinon(): SinonStatic {
  return load().sinon;
}

/** The counter that numbers the calls of our spies and of the user's. Older versions of sinon do not show theirs. */
export function sharedCallCounter(): CallCounter | undefined {
  return load().counter;
}

/**
 * Newer versions of sinon number the calls of each sandbox separately, so `sinon.assert.callOrder` would compare unrelated numbers.
 * This sandbox takes its numbers from sinon's default sandbox.
 */
export function createSandboxWithSharedCounter(): SinonSandbox {
  const { sinon, counter: sharedCounter } = load();
  const sandbox = sinon.createSandbox();
  const sandboxCounter = counterOf(sandbox);
  if (sharedCounter && sandboxCounter) {
    Object.defineProperty(sandboxCounter, 'callId', {
      get: () => sharedCounter.callId,
      set: (callId: number) => {
        sharedCounter.callId = callId;
      },
    });
  }
  return sandbox;
}

function load(): Loaded {
  if (!loaded) {
    const sinon = excludedFromTimeout(() => withoutFakes(requireSinon));
    loaded = { sinon, counter: counterOf(sinon) };
  }
  return loaded;
}

/** Picks the copy that the user most likely has: the CommonJS one if that is loaded already, and otherwise the ES module. */
function requireSinon(): SinonStatic {
  const require = libraryRequire();
  const isCommonJsLoaded = require.resolve('sinon') in require.cache;
  if (isCommonJsLoaded) return require('sinon') as SinonStatic;

  return tryOr(loadImportedSinon, undefined) ?? (require('sinon') as SinonStatic);
}

/** A sandbox shows its counter only on the fakes that it makes. */
function counterOf(sandbox: Pick<SinonSandbox, 'fake'>): CallCounter | undefined {
  const fake = sandbox.fake() as { sinonContext?: CallCounter };
  return fake.sinonContext;
}
