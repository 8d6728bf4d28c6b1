// The entry point of the thread in which Node 20 runs the hooks of ES modules.

import { afterLoad, type Loaded } from '../conditions/recording/load-hooks.js';

type Next = (url: string, context: unknown) => Promise<Loaded>;

export async function load(url: string, context: unknown, next: Next): Promise<Loaded> {
  return afterLoad(url, await next(url, context));
}
