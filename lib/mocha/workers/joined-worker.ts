import { interrupt, isInterrupted, LIMIT_AFTER_INTERRUPTION, type Signal } from '../../context/interruption.js';
import { createActivity, failureOf, timeoutError } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { isDebugged, now } from '../../support/clock.js';
import { tryOr } from '../../support/functions.js';
import type { Connection } from './link.js';
import type { Joining, MessageToMain, MessageToWorker } from './messages.js';

/** How long a worker that is to stop may send nothing, in milliseconds. After an interruption, the limit is shorter. */
const SILENCE_LIMIT = 60_000;

/** The main process's view of one worker, for as long as that worker's connection is open. */
export class JoinedWorker {
  readonly number: number;
  /** Settles when the worker has stopped its resources, or has gone. */
  readonly #done: Promise<void>;
  readonly #connection: Connection;
  readonly #pid: number;
  #state: 'working' | 'stopping' | 'stopped' | 'died' | 'killed' = 'working';
  #lastHeard = now();

  constructor(number: number, { pid }: Joining, connection: Connection) {
    this.number = number;
    this.#pid = pid;
    this.#connection = connection;
    this.#done = this.#listen();
  }

  /** Whether its process ended without having stopped its resources. */
  get hasDied(): boolean {
    return this.#state === 'died';
  }

  get isLive(): boolean {
    return this.#state === 'working' || this.#state === 'stopping';
  }

  interrupt(signal: Signal): void {
    this.#send({ type: 'interrupt', signal });
  }

  /** Waits until the worker has ended its file and stopped its resources. A worker that falls silent is killed. */
  async stop(): Promise<void> {
    if (this.#state === 'working') {
      this.#state = 'stopping';
      this.#lastHeard = now();
      this.#send({ type: 'stop' });
    }
    const timer = setInterval(() => this.#killIfSilent(), 250);
    await this.#done;
    clearInterval(timer);
  }

  kill(): void {
    if (!this.isLive) return;
    this.#state = 'killed';
    tryOr(() => process.kill(this.#pid, 'SIGKILL'), false);
  }

  #send(message: MessageToWorker): void {
    if (this.isLive) this.#connection.send(message);
  }

  async #listen(): Promise<void> {
    for await (const message of this.#connection.messages<MessageToMain>()) {
      this.#lastHeard = now();
      if (message.type === 'failure') failInWorker(new Error(message.message), 'a worker, after its last file');
      if (message.type === 'interrupted') interrupt(message.signal);
      if (message.type === 'stopped') {
        this.#state = 'stopped';
        return;
      }
    }
    if (this.isLive) this.#state = 'died';
  }

  #killIfSilent(): void {
    const limit = isInterrupted() ? LIMIT_AFTER_INTERRUPTION : SILENCE_LIMIT;
    if (!this.isLive || now() - this.#lastHeard < limit || isDebugged()) return;
    this.kill();
    const advice = 'The worker was killed, so its resources may not have stopped. Look for an endless loop.';
    failInWorker(timeoutError(limit, 'the wait for an answer from a worker', advice), 'a worker');
  }
}

export function failInWorker(error: Error, place: string): void {
  addLateFailure(failureOf(error, createActivity('worker', place)));
}
