import type { ResourceModel } from '../../model/resource-model.js';

/** Every resource of the scope `'run'` that this process has defined. */
export const runResources: ResourceModel[] = [];
