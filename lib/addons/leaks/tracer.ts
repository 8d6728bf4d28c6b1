// The async hook of `--find=leaks`. It notes how each timer, socket and so on came to be, and later says which of them
// still hold the process.

import { type AsyncHook, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';
import { tryOr } from '../../support/functions.js';
import { Site } from '../../support/site.js';
import { formatNumber } from '../../support/words.js';
import { type Handle, openHandles, timerCount } from './open-handles.js';
import { Openers } from './openers.js';
import { Trace } from './trace.js';

export interface Leak extends Handle {
  /** It is `undefined` if the handle was opened before tracing began. */
  readonly trace: Trace | undefined;
}

/** The members that are read of a timer, an immediate, or Node's own object for a worker thread. */
interface Unlisted {
  hasRef(): boolean | undefined;
  readonly _destroyed?: boolean;
  readonly _idleTimeout?: number;
  readonly _repeat?: number | null;
}

// These are the names that an async hook gets for types of resource.
const SERVER_TYPES = new Set(['TCPSERVERWRAP', 'PIPESERVERWRAP']);
/** Node has no list of the resources of these types, so the tracer keeps its own. */
const UNLISTED_TYPES = new Set(['Timeout', 'Immediate', 'WORKER']);
const HANDLE_TYPES = new Set([
  ...SERVER_TYPES,
  ...UNLISTED_TYPES,
  'TCPWRAP',
  'PIPEWRAP',
  'TTYWRAP',
  'UDPWRAP',
  'PROCESSWRAP',
  'FSEVENTWRAP',
  'STATWATCHER',
  'MESSAGEPORT',
]);

const STACK_DEPTH = 50;
/**
 * A step is any other resource, such as a promise. Taking a stack for each could make a busy test time out, so only
 * this many are traced in each test, hook or file.
 */
const MOST_STEPS = 2000;
/** Timers that have ended are dropped whenever the list has grown by this many. */
const PRUNING_INTERVAL = 1000;

export class Tracer {
  readonly openers = new Openers(() => {
    this.#stepsLeft = MOST_STEPS;
  });
  readonly #hook: AsyncHook;
  readonly #traces = new WeakMap<object, Trace>();
  /** The trace of each server, keyed by its async id. */
  readonly #servers = new Map<number, Trace>();
  /** Each timer and worker thread, with its type. */
  readonly #unlisted = new Map<Unlisted, string>();
  #sizeForPruning = PRUNING_INTERVAL;
  #stepsLeft = MOST_STEPS;

  constructor() {
    const init = (asyncId: number, type: string, triggerId: number, resource: object): void => {
      if (!HANDLE_TYPES.has(type) && this.#stepsLeft-- <= 0) return;
      const site = new Site(init as () => void, STACK_DEPTH);
      // An error from an async hook would kill the process.
      tryOr(() => this.#note(resource, { asyncId, type, triggerId, site }), undefined);
    };
    this.#hook = createHook({ init }).enable();
  }

  stop(): void {
    this.#hook.disable();
    this.openers.stop();
  }

  /** All that holds the process now, other than the timers of blockspec and Mocha. */
  leaks(): Leak[] {
    const unlisted = [...this.#unlisted]
      .filter(([resource]) => !resource._destroyed && resource.hasRef())
      .map(([resource, type]) => this.#withTrace(unlistedHandle(resource, type)));
    const workers = unlisted.filter(({ kind }) => kind === 'worker thread');
    const timers = unlisted.filter(({ kind }) => kind !== 'worker thread');
    const earlierTimers = Array.from({ length: timerCount() - timers.length }, () =>
      this.#withTrace({ kind: 'timer' }),
    );
    const others = openHandles().map((handle) => this.#withTrace(handle));
    const isPortOfWorker = ({ kind, trace }: Leak): boolean =>
      kind === 'message port' && workers.length > 0 && trace?.isPartOfWorker() === true;
    return [
      ...others.filter((leak) => !isPortOfWorker(leak)),
      ...workers,
      ...timers.filter(({ trace }) => !trace?.isOwn()),
      ...earlierTimers,
    ];
  }

  #withTrace(handle: Handle): Leak {
    return { ...handle, trace: handle.resource && this.#traces.get(handle.resource) };
  }

  #note(resource: object, birth: { asyncId: number; type: string; triggerId: number; site: Site }): void {
    const { asyncId, type, triggerId, site } = birth;
    // No JavaScript is running when a server accepts a connection, so the connection takes the trace of the server.
    const server = executionAsyncId() === 0 ? this.#servers.get(triggerId) : undefined;
    const cause = this.#traces.get(executionAsyncResource());
    const trace = server ?? new Trace(site, this.openers.current(), HANDLE_TYPES.has(type), cause);
    this.#traces.set(resource, trace);

    if (SERVER_TYPES.has(type)) this.#servers.set(asyncId, trace);
    if (UNLISTED_TYPES.has(type)) this.#keep(resource as Unlisted, type);
    // An HTTP agent announces a socket again, in a wrapper, for each request that reuses it. The last request is the
    // one that has left it busy.
    if (resource.constructor?.name === 'ReusedHandle') this.#traces.set((resource as { handle: object }).handle, trace);
  }

  #keep(resource: Unlisted, type: string): void {
    this.#unlisted.set(resource, type);
    if (this.#unlisted.size < this.#sizeForPruning) return;
    for (const kept of this.#unlisted.keys()) {
      if (kept._destroyed) this.#unlisted.delete(kept);
    }
    this.#sizeForPruning = this.#unlisted.size * 2 + PRUNING_INTERVAL;
  }
}

function unlistedHandle(resource: Unlisted, type: string): Handle {
  if (type === 'WORKER') return { kind: 'worker thread', resource };
  if (type === 'Immediate') return { kind: 'timer', detail: 'setImmediate', resource };
  const detail = `${formatNumber(Math.round(resource._idleTimeout ?? 0))} ms`;
  return { kind: resource._repeat ? 'interval' : 'timer', detail, resource };
}
