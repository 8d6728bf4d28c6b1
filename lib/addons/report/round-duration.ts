/** Rounds to a hundredth of a millisecond. */
export function roundDuration(ms: number): number {
  return Math.round(ms * 100) / 100;
}
