// The entry point of the thread in which Node 20 resolves ES modules for a serial watch.

import { type ResolveContext, type Resolved, withRunNumber } from '../mocha/loading/fresh-modules.js';

type Next = (specifier: string, context: ResolveContext) => Promise<Resolved>;

let runNumber: Int32Array;

export function initialize(shared: Int32Array): void {
  runNumber = shared;
}

export async function resolve(specifier: string, context: ResolveContext, next: Next): Promise<Resolved> {
  return withRunNumber(await next(specifier, context), context, runNumber);
}
