/** Real work that is pending. */
export interface Work {
  /** Such as `a file operation`. */
  readonly name: string;
  /** True for a socket or a process, which may stay open for as long as it likes. False for a job, which ends by itself. */
  readonly isOpenEnded: boolean;
}

/** Returns the work while it is pending, `'idle'` while it holds nothing up, and `undefined` once it is over for good. */
export type Probe = () => Work | 'idle' | undefined;

export function job(name: string): Work {
  return { name, isOpenEnded: false };
}

export function openWork(name: string): Work {
  return { name, isOpenEnded: true };
}
