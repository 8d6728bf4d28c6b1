import { atExit } from '../../context/exit.js';
import { listenTo } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { describeFailure, testFailureOf } from '../../runner/failures/failure-message.js';
import { takeLateFailures } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';

/** Gives the message of a failure, if there is one. */
type Check = () => string | undefined;

const checks = new Set<Check>();
const reporter = perRun(() => ({ witness: undefined as ((error: unknown) => void) | undefined, hasEnded: false }));

/**
 * For a failure that no test or hook can carry: if `check` gives one as the process exits, the run fails. Adding a check
 * again changes nothing. Gives the function that withdraws it.
 */
export function failAtExit(check: Check): () => void {
  atExit(runChecks);
  checks.add(check);
  return () => checks.delete(check);
}

/** For late failures that come after the last hook. */
export function reportLeftoversAtExit(): void {
  failAtExit(takeLateMessage);
}

export function takeLateMessage(): string | undefined {
  const failure = testFailureOf(takeLateFailures());
  return failure && describeFailure(failure);
}

/** Lets the reporter add such a failure to its files. */
export function witnessExit(witness: (error: unknown) => void): void {
  reporter().witness = witness;
}

/** Once the run has ended, Mocha answers an uncaught exception by killing the process, with no exit event. */
export function witnessCrash(): void {
  reporter().hasEnded = true;
  listenTo('crash', onCrash);
}

function onCrash(error: unknown): void {
  if (reporter().hasEnded) reporter().witness?.(error);
}

function runChecks(): void {
  for (const message of [...checks].flatMap((check) => check() ?? [])) {
    warn(message, '\n');
    if (!Number(process.exitCode)) process.exitCode = 1;
    reporter().witness?.(new Error(message));
  }
}
