import { processWide } from '../support/process-wide.js';
import type { Test } from './mocha-types.js';

/** The test whose iteration listeners are hearing of. */
export const currentTest = processWide('currentTest', () => ({ test: undefined as Test | undefined }));
