import type { ResourceModel } from '../../model/resource-model.js';
import { processWide } from '../../support/process-wide.js';

/** Every resource of the scope `'run'` that this process has defined. */
export const runResources = processWide('runResources', (): ResourceModel[] => []);
