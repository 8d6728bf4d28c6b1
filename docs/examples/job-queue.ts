import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

export type Handler = (job: string) => Promise<void>;

const ATTEMPTS = 3;
const FIRST_PAUSE = 60_000;

/** Runs each job in the background. It retries a job that fails, and doubles the pause each time. */
export class JobQueue extends EventEmitter<{ dead: [{ job: string; error: unknown }] }> {
  size = 0;
  readonly #handler: Handler;

  constructor(handler: Handler) {
    super();
    this.#handler = handler;
  }

  add(job: string): void {
    this.size++;
    void this.#run(job).finally(() => this.size--);
  }

  async #run(job: string): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.#handler(job);
        return;
      } catch (error) {
        if (attempt === ATTEMPTS) {
          this.emit('dead', { job, error });
          return;
        }
      }
      await sleep(FIRST_PAUSE * 2 ** (attempt - 1));
    }
  }
}
