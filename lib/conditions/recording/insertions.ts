// Collects the pieces of text that recording inserts into a file. No piece has a line break, so no line ever moves.

export interface Insertion {
  /** An offset in the original code. */
  readonly position: number;
  readonly text: string;
}

export class Insertions {
  readonly original: string;
  readonly #openings: Insertion[] = [];
  readonly #closings: Insertion[] = [];

  constructor(original: string) {
    this.original = original;
  }

  get isEmpty(): boolean {
    return this.#openings.length === 0 && this.#closings.length === 0;
  }

  /** Inserts `text` before the code that starts at `position`. At the same position, a later opening goes further right. */
  addOpening(position: number, text: string): void {
    this.#openings.push({ position, text });
  }

  /** Inserts `text` after the code that ends at `position`. At the same position, a later closing goes further left. */
  addClosing(position: number, text: string): void {
    this.#closings.push({ position, text });
  }

  /** The insertions from left to right. At the same position, the closings come before the openings. */
  inOrder(): Insertion[] {
    const all = this.#closings.toReversed().concat(this.#openings);
    return all.toSorted((a, b) => a.position - b.position);
  }
}

/** `insertions` must be in order from left to right. */
export function withInsertions(code: string, insertions: readonly Insertion[]): string {
  let result = '';
  let copiedUpTo = 0;
  for (const { position, text } of insertions) {
    result += code.slice(copiedUpTo, position) + text;
    copiedUpTo = position;
  }
  return result + code.slice(copiedUpTo);
}
