/** How many pages `count` items fill. It has a bug, which paging.spec.ts finds. */
export function pageCount(count: number, size: number): number {
  return count === 0 ? 0 : Math.floor(count / size) + 1;
}
