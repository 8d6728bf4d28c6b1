// If Mocha gets a Node flag such as `--import=tsx`, its command is only a launcher, which runs the tests in a child process. The
// launcher passes on Ctrl-C, but no other signal. After a SIGTERM it is gone, and the child would run on and write green reports.

import { isRespawned } from '../internals/attach.js';

const CHECK_INTERVAL = 100;

/** In such a child, sends this process a SIGTERM once the launcher has died. */
export function endWithLauncher(): void {
  if (!isRespawned()) return;
  const launcherId = process.ppid;
  const check = (): void => {
    // An orphan gets a new parent.
    if (process.ppid === launcherId) timer.refresh();
    else process.kill(process.pid, 'SIGTERM');
  };
  const timer = setTimeout(check, CHECK_INTERVAL).unref();
}
