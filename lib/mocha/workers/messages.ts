// Each worker keeps one connection to the main process for as long as it lives. These are the messages on it.

import type { Signal } from '../../context/interruption.js';

/** What a worker sends with its request `join`. */
export interface Joining {
  readonly pid: number;
}

/** The reply to `join`. */
export interface Joined {
  /** It counts from 0, and no other live worker has it. */
  readonly workerNumber: number;
}

export type MessageToWorker =
  /** The worker is to abort its file. */
  | { readonly type: 'interrupt'; readonly signal: Signal }
  /** The worker is to stop its resources once its file has ended, and then to answer `'stopped'`. */
  | { readonly type: 'stop' };

export type MessageToMain =
  /** The worker has caught a signal itself. */
  | { readonly type: 'interrupted'; readonly signal: Signal }
  /** Something has failed while the worker had no file. */
  | { readonly type: 'failure'; readonly message: string }
  /** A worker sends this every second while it stops, to show that no endless loop has blocked it. */
  | { readonly type: 'alive' }
  | { readonly type: 'stopped' };
