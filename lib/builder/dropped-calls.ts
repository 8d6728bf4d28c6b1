// Shared blocks are immutable, so a call whose result is dropped has no effect:
//
//   const checks = blocks().then(isSaved);
//   checks.and(isLogged); // This block would never run.
//
// At run time, a dropped result looks the same as a chain that is kept in a variable but never included, which is allowed.
// So this file looks at the source code.

import { type Chain, chainsIn } from '../conditions/source/chains.js';
import type { Site, SourcePosition } from '../support/site.js';

/**
 * Returns the statement that drops the result of the call at `site`, if there is one. A result that a helper function
 * returns is followed to the helper's caller. `chainMethods` are the names of the methods of shared blocks.
 */
export function findDroppingStatement(site: Site, chainMethods: readonly string[]): SourcePosition | undefined {
  for (const position of site.positions) {
    if (!position) return undefined;
    const fate = fateOfResult(position, chainMethods);
    if (fate === 'dropped') return position;
    if (fate !== 'returned') return undefined;
  }
  return undefined;
}

/** Says whether the result of the call at a position is dropped or returned. `undefined` means that it may be kept. */
function fateOfResult(position: SourcePosition, chainMethods: readonly string[]): Chain['fate'] {
  const call = findCallAt(position);
  if (!call) return undefined;
  // A further `.and()` only continues the chain. A method that shared blocks do not have might store the result somewhere.
  const laterLinks = call.chain.links.slice(call.index + 1);
  const isOnlyContinued = laterLinks.every(({ name }) => chainMethods.includes(name));
  return isOnlyContinued ? call.chain.fate : undefined;
}

interface CallInChain {
  readonly chain: Chain;
  /** The index of the call among the links of the chain. */
  readonly index: number;
}

/** The column in a stack trace may not be exact, so this returns the nearest call on the line. */
function findCallAt({ file, line, column }: SourcePosition): CallInChain | undefined {
  let nearest: CallInChain | undefined;
  let nearestDistance = Infinity;
  for (const chain of chainsIn(file) ?? []) {
    for (const [index, link] of chain.links.entries()) {
      const distance = Math.abs(link.column - column);
      if (link.line !== line || distance >= nearestDistance) continue;
      nearest = { chain, index };
      nearestDistance = distance;
    }
  }
  return nearest;
}
