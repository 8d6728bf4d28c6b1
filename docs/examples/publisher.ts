export interface Subscriber {
  receive(message: string): 'ok' | 'busy';
}

export class Publisher {
  readonly #subscribers: readonly Subscriber[];

  constructor(subscribers: readonly Subscriber[]) {
    this.#subscribers = subscribers;
  }

  send(message: string): { delivered: number } {
    return { delivered: this.#subscribers.filter((subscriber) => subscriber.receive(message) === 'ok').length };
  }
}
