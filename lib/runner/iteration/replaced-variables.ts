// A `given` adds every property of the object that it returns. So `.and('so has Bob', () => insertOrder())` replaces
// the `id` that an earlier block has defined, if the inserted row has an `id`. This file raises a doubt about that.

import { namesDeclaredBy } from '../../conditions/source/names.js';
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
  if (spellsOut(later.block, name) || convertsItsInput(later)) return;
  if (earlier && isNewerVersion(earlier, later, name)) return;

  const earlierBlock = earlier ? `the block at ${earlier.block.site.toString()}` : 'an earlier block';
  const message = (): string =>
    `The block at ${later.block.site.toString()} returned an object with "${name}", which replaced the "${name}" of ${earlierBlock}. ` +
    `Return nothing, or keep the object apart with .as('name'). If it is meant, name it: return { ${name}: ... }.`;
  raiseDoubt({ name: 'replaced-variable', variant: name, site: later.block.site, message }, run);
}

/** A second `render()`, or a row after its update, is a newer version of the whole object that the earlier block returned. */
function isNewerVersion(earlier: Returned, later: Returned, name: string): boolean {
  // In `{ ...render(), label }`, the object is what was spread. A name that the block writes out is a variable of its own.
  const namesOfObject = earlier.names.filter((earlierName) => !spellsOut(earlier.block, earlierName));
  if (!namesOfObject.includes(name)) return false;
  return [earlier.names, namesOfObject].some((names) => names.join() === later.names.join());
}

/** `({ page, size }) => schema.parse({ page, size })` takes several variables, and returns new values for just those. */
function convertsItsInput({ block, names }: Returned): boolean {
  const parameter = block.body && syntaxTreeOf(block.body)?.node.params[0];
  if (!parameter || names.length < 2) return false;
  const inputs = namesDeclaredBy(parameter);
  return names.every((name) => inputs.includes(name));
}

/** Whether the block returns an object literal with this name. If its source cannot be read, that is assumed. */
function spellsOut({ body }: BlockModel, name: string): boolean {
  const parsed = body && syntaxTreeOf(body);
  return !parsed || returnsLiteralNaming(parsed.node, name);
}
