/** A promise that knows whether any code has awaited it, or has called its `then` or `catch`. */
export class WatchedPromise<Value> extends Promise<Value> {
  isObserved = false;

  /** The promises that `then` returns are plain ones. */
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // oxlint-disable-next-line unicorn/no-thenable
  override then<Fulfilled, Rejected>(
    onValue?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onError?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.isObserved = true;
    return super.then(onValue, onError);
  }

  /**
   * Like `catch`, but it does not set `isObserved`. The promise that it returns resolves to `undefined` if there is no
   * error.
   */
  catchUnobserved<Rejected>(onError: (error: unknown) => Rejected): Promise<Rejected | undefined> {
    return super.then(() => undefined, onError);
  }
}
