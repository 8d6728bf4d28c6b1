// Moves the fake clock. It looks once in each turn of the event loop, and takes one step if nothing else can run.

import type { ClockWait } from '../../context/wait-clock.js';
import { now } from '../../support/clock.js';
import { noop } from '../../support/functions.js';
import type { FakeTime } from './fake-time.js';
import { RealWork } from './real-work.js';
import type { Work } from './work.js';

/** While real work is pending, or there is nothing to do, the next look comes after this many real milliseconds. */
const POLL_INTERVAL = 1;

/** The state of one `within` or `eventually`. */
interface Waiter {
  /** Whether its latest look came when nothing could run. If not, it must look again before time passes. */
  hasSeenAll: boolean;
}

interface Pause {
  readonly waiter: Waiter;
  /** The clock must not pass this value of `FakeTime.elapsed()`. */
  readonly latestEnd: number;
  /** While real work holds the clock, the pause ends at this value of the real clock. */
  readonly realEnd: number;
  readonly resolve: () => void;
}

export class Driver {
  readonly #time: FakeTime;
  readonly #onError: (error: unknown) => void;
  readonly #realWork = new RealWork();
  readonly #pauses = new Set<Pause>();
  #cancelLook: () => void = noop;
  #holdingWork: readonly Work[] = [];
  #isStopped = false;

  /** `onError` gets what a timer throws. */
  constructor(time: FakeTime, onError: (error: unknown) => void) {
    this.#time = time;
    this.#onError = onError;
    this.#lookNextTurn();
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancelLook();
    this.#realWork.stop();
  }

  /**
   * The work that held the clock at the last look. Work that has begun since then has held nothing up, and may be blockspec's
   * own, such as loading chai to make the failure.
   */
  get holdingWork(): readonly Work[] {
    return this.#holdingWork;
  }

  startWait(): ClockWait {
    const waiter: Waiter = { hasSeenAll: false };
    const startedAt = this.#time.elapsed();
    const realStart = now();
    const elapsed = (): number => this.#time.elapsed() - startedAt;
    const isHeldOpen = (): boolean => this.#realWork.findPending().some(({ isOpenEnded }) => isOpenEnded);
    return {
      isVirtual: true,
      elapsed,
      hasWaitedOut: (ms) => {
        if (elapsed() >= ms) return true;
        return now() - realStart >= ms && isHeldOpen() && elapsed() + this.#time.timeToNextTimer() > ms;
      },
      pause: ({ interval, longest }) =>
        new Promise((resolve) => {
          this.#pauses.add({ waiter, latestEnd: this.#time.elapsed() + longest, realEnd: now() + interval, resolve });
        }),
    };
  }

  readonly #look = (): void => {
    const isQuiet = this.#realWork.hasBeenQuiet();
    const work = this.#realWork.findPending();
    this.#holdingWork = work;
    if (work.length > 0) this.#endPauses(({ realEnd }) => realEnd <= now(), { hasSeenAll: false });

    // Code that has just run may have sent a message or written to a file watcher, which shows only in the next turn.
    const mayGoOn = !isQuiet || this.#takeStep(work);
    if (this.#isStopped) return;
    if (mayGoOn) this.#lookNextTurn();
    else this.#lookSoon();
  };

  /** Returns whether there was anything to do. */
  #takeStep(work: readonly Work[]): boolean {
    // A job will end by itself, and a timer must not overtake it.
    if (work.some(({ isOpenEnded }) => !isOpenEnded)) return false;

    const timeToTimer = this.#time.timeToNextTimer();
    // A timer that is due needs no jump. It fires even beside an open socket, which may be waiting for it.
    if (timeToTimer === 0) return this.#move(() => this.#time.clock.next());
    if (work.length > 0) return false;

    const hasWoken = this.#endPauses(({ waiter }) => !waiter.hasSeenAll, { hasSeenAll: true });
    return hasWoken || this.#jump(timeToTimer);
  }

  #jump(timeToTimer: number): boolean {
    const pauses = [...this.#pauses];
    const timeToPauseEnd = Math.min(...pauses.map(({ latestEnd }) => latestEnd)) - this.#time.elapsed();
    if (timeToTimer === Infinity && timeToPauseEnd === Infinity) return false;

    for (const { waiter } of pauses) waiter.hasSeenAll = false;
    const { clock } = this.#time;
    // sinon's timers are due at whole milliseconds.
    const pauseStep = Math.max(Math.ceil(timeToPauseEnd), 0);
    return this.#move(() => (timeToTimer <= pauseStep ? clock.next() : clock.tick(pauseStep)));
  }

  #move(moveClock: () => unknown): true {
    try {
      moveClock();
    } catch (error) {
      this.#onError(error);
    }
    return true;
  }

  /** Returns whether any pause has ended. */
  #endPauses(isOver: (pause: Pause) => boolean, { hasSeenAll }: Waiter): boolean {
    const ended = [...this.#pauses].filter(isOver);
    for (const pause of ended) {
      this.#pauses.delete(pause);
      pause.waiter.hasSeenAll = hasSeenAll;
      pause.resolve();
    }
    return ended.length > 0;
  }

  #lookNextTurn(): void {
    const immediate = this.#realWork.unseen(() => setImmediate(this.#look));
    this.#cancelLook = () => clearImmediate(immediate);
  }

  #lookSoon(): void {
    const timer = setTimeout(() => this.#lookNextTurn(), POLL_INTERVAL);
    this.#cancelLook = () => clearTimeout(timer);
  }
}
