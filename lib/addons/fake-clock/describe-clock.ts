// The paragraph that a fake clock adds to the message of a failure.

import { formatNumber, indent } from '../../support/words.js';
import type { FakeTime, PendingTimer } from './fake-time.js';
import type { Work } from './work.js';

const MAX_LISTED = 5;

const ADVICE_ON_OPEN_WORK =
  'The clock never jumps over real work. Close that before the test waits for a timer, or tick the clock yourself, as ' +
  'with await clock.tickAsync(ms). fakeClock({ auto: false }) leaves all ticking to the test.';

/** `work` is what keeps the clock from jumping. It is `undefined` if the clock never jumps by itself. */
export function describeClock(time: FakeTime, work: readonly Work[] | undefined): string {
  const timers = time.pendingTimers().toSorted((a, b) => a.dueIn - b.dueIn);
  const heading = `The fake clock had run for ${formatNumber(time.elapsed())} ms`;
  const lines = timers.length === 0 ? [`${heading}, and no timer was pending.`] : [`${heading}. Pending timers:`];
  lines.push(...listed(timers, describeTimer));
  if (work?.length) {
    lines.push('It could not jump, because of:', ...listed(work, ({ name }) => name));
    if (timers.length > 0 && work.some(({ isOpenEnded }) => isOpenEnded)) lines.push(ADVICE_ON_OPEN_WORK);
  }
  return lines.join('\n');
}

function listed<Item>(items: readonly Item[], describe: (item: Item) => string): string[] {
  const lines = items.slice(0, MAX_LISTED).map(describe);
  if (items.length > MAX_LISTED) lines.push(`… and ${formatNumber(items.length - MAX_LISTED)} more`);
  return lines.map((line) => indent(line));
}

function describeTimer({ dueIn, interval, site }: PendingTimer): string {
  const kind = interval === undefined ? 'a timeout' : `an interval of ${formatNumber(interval)} ms`;
  const place = site ? `, set at ${site.nearestInUsersCode()}` : '';
  return `${kind}, due in ${formatNumber(dueIn)} ms${place}`;
}
