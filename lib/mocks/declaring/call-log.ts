import { formatNumber, indent, pluralize } from '../../support/words.js';

const MAX_ENTRIES = 5;

/** How far a call was from matching a declaration, and why. */
interface Nearness {
  /** A lower distance is a nearer miss. A call that matched has 0. */
  readonly distance: number;
  readonly explain?: (() => string) | undefined;
}

const MATCHED: Nearness = { distance: 0 };

/** Calls that print alike share one entry. */
interface Entry {
  readonly text: () => string;
  readonly distance: number;
  readonly explanation: string | undefined;
  times: number;
}

/**
 * A list of calls for a failure's message. The log counts every call, but keeps only the few that came nearest to matching, so
 * that a subject which makes millions of calls needs no more memory.
 */
export class CallLog {
  /** The number of calls that were added, also those that were not kept. */
  total = 0;
  /** The nearest call is first. */
  readonly #entries: Entry[] = [];

  add(text: () => string, { distance, explain }: Nearness = MATCHED): void {
    this.total++;
    const entries = this.#entries;
    const isFull = entries.length === MAX_ENTRIES;
    const farthest = entries.at(-1)?.distance ?? 0;
    if (isFull && distance > farthest) return;

    const duplicate = entries.find((entry) => entry.distance === distance && entry.text() === text());
    if (duplicate) {
      duplicate.times++;
      return;
    }

    // Among calls that are equally near, the earlier ones are kept.
    if (isFull && distance === farthest) return;
    const position = entries.findLastIndex((entry) => entry.distance <= distance) + 1;
    entries.splice(position, 0, { text, distance, explanation: explain?.(), times: 1 });
    if (isFull) entries.pop();
  }

  /** The calls that were kept, nearest first, and then a line that says how many others there were. */
  lines(): string[] {
    const lines = this.#entries.flatMap(linesOf);
    const shown = this.#entries.reduce((sum, entry) => sum + entry.times, 0);
    const omitted = this.total - shown;
    if (omitted > 0) lines.push(`… and ${pluralize(omitted, 'more call')}`);
    return lines;
  }

  linesNearerThan(distance: number): string[] {
    return this.#entries.filter((entry) => entry.distance < distance).flatMap(linesOf);
  }
}

function linesOf({ text, explanation, times }: Entry): string[] {
  const heading = times > 1 ? `${text()} (${formatNumber(times)} times)` : text();
  return explanation ? [heading, indent(explanation)] : [heading];
}
