// The message of a run that has ended, but whose process has not. Nothing was traced, so it can only count handles.

import { settings } from '../../context/settings.js';
import type { RunContext } from '../../mocha/add-on.js';
import { isDebugged } from '../../support/clock.js';
import { groupBy } from '../../support/collections.js';
import { warn } from '../../support/stderr.js';
import { formatList, pluralize } from '../../support/words.js';
import { countOfKind, type Handle, lookAfterGap, openHandles, timerCount } from './open-handles.js';

export function explainWhyAlive(run: RunContext, seconds: number): void {
  if (isDebugged()) return;
  lookAfterGap(handlesAndTimers, (handles) => {
    const fact = `The run ended ${pluralize(seconds, 'second')} ago, but the process has not exited.`;
    warn(`${fact} It is held by ${describeHolders(handles)}. ${adviceFor(run)}`, '\n');
  });
}

function handlesAndTimers(): Handle[] {
  const timers = Array.from({ length: timerCount() }, (): Handle => ({ kind: 'timer' }));
  return [...timers, ...openHandles()];
}

function describeHolders(handles: readonly Handle[]): string {
  if (handles.length === 0) return 'something that Node does not list, such as a worker thread';
  const groups = groupBy(handles, ({ kind }) => kind);
  return formatList([...groups].map(([kind, group]) => countOfKind(group.length, kind)));
}

function adviceFor(run: RunContext): string {
  const flags = ['--find=leaks'];
  if (run.role === 'main') flags.unshift('--no-parallel');
  // Without the plugin, tracing would miss what the first spec file opens as it loads.
  if (!settings.hasPlugin) flags.unshift('--require blockspec/plugin');
  return `To see what opened each, run Mocha again with ${flags.join(' ')}.`;
}
