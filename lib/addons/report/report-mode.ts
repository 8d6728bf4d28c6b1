// Whether this run makes a report, and in how much detail. The mode is kept in the briefing, so that workers know it
// too.

import { briefing } from '../../mocha/workers/briefing.js';

/**
 * - `'console'`: the reporter only prints, so the details that are slow to collect are left out.
 * - `'full'`: the report goes to a file, to GitHub or to a `reportReady` listener.
 */
type ReportMode = 'console' | 'full';

declare module '../../mocha/workers/briefing.js' {
  interface Briefing {
    /** Absent if no report is made. */
    reportMode?: ReportMode;
  }
}

export function setReportMode(mode: ReportMode): void {
  briefing().reportMode = mode;
}

export function isReportWanted(): boolean {
  return briefing().reportMode !== undefined;
}

export function isFullReportWanted(): boolean {
  return briefing().reportMode === 'full';
}
