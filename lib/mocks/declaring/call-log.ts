import { counted, grouped, indent } from '../../support/words.js';

const KEPT = 5;

interface Entry {
  readonly text: () => string;
  readonly distance: number;
  readonly reason: string | undefined;
  times: number;
}

/** Counts calls, and keeps only the few nearest for a message, so that time stays linear and memory flat. */
export class CallLog {
  readonly #entries: Entry[] = [];
  total = 0;

  add(text: () => string, distance: number = 0, explain?: () => string): void {
    this.total++;
    const entries = this.#entries;
    const last = entries.at(-1);
    if (entries.length === KEPT && last && distance > last.distance) return;
    const twin = entries.find((entry) => entry.distance === distance && entry.text() === text());
    if (twin) twin.times++;
    else if (entries.length < KEPT || distance < (last?.distance ?? 0)) {
      entries.splice(entries.findLastIndex((entry) => entry.distance <= distance) + 1, 0, {
        text,
        distance,
        reason: explain?.(),
        times: 1,
      });
      entries.length = Math.min(entries.length, KEPT);
    }
  }

  /** One line a call, nearest first. With `below`, only those nearer than that. */
  lines(below: number = Infinity): string[] {
    const entries = this.#entries.filter((entry) => entry.distance < below);
    const lines = entries.flatMap(({ text, reason, times }) => [
      times > 1 ? `${text()} (${grouped(times)} times)` : text(),
      ...(reason ? [indent(reason)] : []),
    ]);
    const rest = this.total - entries.reduce((sum, entry) => sum + entry.times, 0);
    return rest > 0 && below === Infinity ? [...lines, `… and ${counted(rest, 'more call')}`] : lines;
  }
}
