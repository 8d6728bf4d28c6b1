// Some slips show that a check can never fail. A function with such a slip is refused before it runs.

import type { Node } from '../source/parse.js';
import type { Slip, SlipKind } from '../source/slips.js';

interface Refusal {
  readonly kind: SlipKind;
  readonly problem: string;
  readonly fix: string;
}

const THROWN_AWAY = "This comparison's answer is thrown away, so it can never fail";
const ONLY_DECLARES =
  'interactions(...) only declares calls. Move it to an .and(() => ...) after the clause, or in a that(), return it.';

/** If several refusals apply to a function, the first in its list is reported. */
const REFUSALS: Record<'condition' | 'declarations', readonly Refusal[]> = {
  condition: [
    {
      kind: 'unfinished-assertion',
      problem: 'This assertion is unfinished, so it can never fail',
      fix: 'Add () if it ends in a method, such as .throw. Otherwise end it with a call, such as .to.equal(1).',
    },
    {
      kind: 'async-callback',
      problem: 'This async callback gives a promise, which is always truthy',
      fix: 'Use verifyEach(items, async (item) => ...).',
    },
    {
      kind: 'dropped-comparison',
      problem: THROWN_AWAY,
      fix: 'Return it, assert it, or check several with verifyAll(() => a === b, () => c === d) or verifyEach(items, ...).',
    },
  ],
  declarations: [
    { kind: 'dropped-comparison', problem: THROWN_AWAY, fix: ONLY_DECLARES },
    { kind: 'returned-comparison', problem: THROWN_AWAY, fix: ONLY_DECLARES },
  ],
};

/** The message with which a function is refused, or `undefined` if none of its slips is certainly a mistake. */
export function refusalOfSlips(
  slips: readonly Slip[],
  role: keyof typeof REFUSALS,
  quote: (node: Node) => string,
): string | undefined {
  for (const { kind, problem, fix } of REFUSALS[role]) {
    const slip = slips.find((candidate) => candidate.kind === kind);
    if (slip) return `${problem}:\n\n  ${quote(slip.node)}\n\n${fix}`;
  }
  return undefined;
}
