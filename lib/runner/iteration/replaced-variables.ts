// A `given` adds every property of the object that it returns. So `.and('so has Bob', () => insertOrder())` replaces
// the `id` that an earlier block has defined, if the inserted row has an `id`. This file raises a doubt about that.

import { returnsLiteralNaming } from '../../conditions/source/returned-literals.js';
import { syntaxTreeOf } from '../../conditions/source/syntax-tree.js';
import type { RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { BlockModel } from '../../model/feature-model.js';

/** A block that has returned an object, with the names of that object's properties. */
export interface Returned {
  readonly block: BlockModel;
  readonly names: readonly string[];
}

export interface Replacement {
  /** It is `undefined` if the variable came from `.as()` or from an assignment. */
  readonly earlier: Returned | undefined;
  readonly later: Returned;
}

/**
 * Call this when a body reads the variable `name`, which has been replaced with another value. A replacement that
 * nothing reads does no harm, as when two blocks each insert a row.
 */
export function doubtReplacement(run: RunningIteration, name: string, { earlier, later }: Replacement): void {
  if (mayName(later.block, name)) return;
  // A second `render()`, or a row after its update, is a newer version of the whole object.
  const isNewerVersion = earlier?.names.join() === later.names.join() && !mayName(earlier.block, name);
  if (isNewerVersion) return;

  const earlierBlock = earlier ? `the block at ${earlier.block.site.toString()}` : 'an earlier block';
  const message = (): string =>
    `The block at ${later.block.site.toString()} returned an object with "${name}", which replaced the "${name}" of ${earlierBlock}. ` +
    `Return nothing, or keep the object apart with .as('name'). If it is meant, name it: return { ${name}: ... }.`;
  raiseDoubt({ name: 'replaced-variable', variant: name, site: later.block.site, message }, run);
}

/** Whether the block returns an object literal with this name, or has a source that cannot be read. */
function mayName({ body }: BlockModel, name: string): boolean {
  const parsed = body && syntaxTreeOf(body);
  return !parsed || returnsLiteralNaming(parsed.node, name);
}
