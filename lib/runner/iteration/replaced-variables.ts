// A `given` adds every property of the object that it returns. So `.and('so has Bob', () => insertOrder())` replaces
// the `id` that an earlier block has defined, if the inserted row has an `id`. This file raises a doubt about that.

import { returnsLiteralNaming } from '../../conditions/source/returned-literals.js';
import { syntaxTreeOf } from '../../conditions/source/syntax-tree.js';
import type { RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { BlockModel } from '../../model/feature-model.js';

/**
 * Call this when a body reads the variable `name`, which `block` has replaced with another value. A replacement that
 * nothing reads does no harm, as when two blocks each insert a row.
 */
export function doubtReplacement(run: RunningIteration, name: string, { body, site }: BlockModel): void {
  const parsed = body && syntaxTreeOf(body);
  if (!parsed || returnsLiteralNaming(parsed.node, name)) return;

  const message = (): string =>
    `This block replaces "${name}" of an earlier block, as the object that it returns also has that property. ` +
    `Return nothing, or keep the object apart with .as('name'). If it is meant, name it: return { ${name}: ... }.`;
  raiseDoubt({ name: 'replaced-variable', variant: name, site, message }, run);
}
