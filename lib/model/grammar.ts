/** What a block is. An `and` has the kind of the block before it. */
export type BlockKind = 'given' | 'when' | 'then' | 'expect' | 'cleanup';

/** The word that a block was written with. */
export type Keyword = BlockKind | 'and';

/** The kind of a chain's last block, or `'start'` if it has no block yet. */
export type ChainState = BlockKind | 'start';

/** What may follow each kind of block. `'end'` means that the chain may stop there, or end with a `where`. */
export const MAY_FOLLOW: ReadonlyMap<ChainState, readonly (Keyword | 'end')[]> = new Map([
  ['start', ['given', 'when', 'expect']],
  ['given', ['and', 'when', 'expect']],
  ['when', ['and', 'then']],
  ['then', ['and', 'then', 'when', 'expect', 'cleanup', 'end']],
  ['expect', ['and', 'when', 'cleanup', 'end']],
  ['cleanup', ['and', 'end']],
]);

export function isCondition(kind: string): boolean {
  return kind === 'then' || kind === 'expect';
}
