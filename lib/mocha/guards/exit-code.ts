import { atExit } from '../../support/exit.js';
import { processWide } from '../../support/process-wide.js';
import { warn } from '../../support/stderr.js';

type Complaint = () => string | undefined;

const state = processWide('exit', () => ({
  complaints: new Set<Complaint>(),
  witness: undefined as ((error: unknown) => void) | undefined,
  isCrashFatal: false,
}));

/**
 * For a failure that no test or hook can carry: if `complaint` gives one as the process exits, the run fails. Gives the
 * function that withdraws it.
 */
export function failAtExit(complaint: Complaint): () => void {
  processWide('exitListener', () => atExit(complain));
  state.complaints.add(complaint);
  return () => state.complaints.delete(complaint);
}

/** Lets the reporter add such a failure to its files. */
export function witnessExit(witness: (error: unknown) => void): void {
  Object.assign(state, { witness, isCrashFatal: false });
}

/** Once the run has ended, Mocha answers an uncaught exception by killing the process, with no exit event. */
export function witnessCrash(): void {
  state.isCrashFatal = true;
  processWide('crashListener', () =>
    process.on('uncaughtExceptionMonitor', (error) => state.isCrashFatal && state.witness?.(error)),
  );
}

function complain(): void {
  for (const message of [...state.complaints].flatMap((complaint) => complaint() ?? [])) {
    warn(message, '\n');
    if (!Number(process.exitCode)) process.exitCode = 1;
    state.witness?.(new Error(message));
  }
}
