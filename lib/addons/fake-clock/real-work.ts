// Knows the real work that has begun since the fake clock started, and is still pending. The clock must not jump over it, or a
// timeout would win a race that it loses in real life.

import { createHook } from 'node:async_hooks';
import { types } from '../../support/built-ins.js';
import { safeGet } from '../../support/objects.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { prototypeOf } from '../../values/describing/classes.js';
import { dataPropertyOf } from '../../values/describing/description.js';
import { watchResource } from './async-resources.js';
import { watchHttpRequests } from './http-requests.js';
import { MemberReplacements } from './member-replacements.js';
import { watchWrites } from './unanswered-writes.js';
import { job, openWork, type Probe, type Work } from './work.js';

export class RealWork {
  readonly #probes = new Set<Probe>();
  /** By the async id of a resource: the function to call before each of its callbacks. */
  readonly #onCallback = new Map<number, () => void>();
  readonly #newPorts: MessagePortHandle[] = [];
  readonly #olderPortCount = this.#countOlderPorts();
  readonly #replacements = new MemberReplacements();
  readonly #stopWatchingRequests = watchHttpRequests((probe) => this.#probes.add(probe));
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => this.#noteResource(id, type, resource),
    before: (id) => this.#noteCallback(id),
  });
  #callbackCount = 0;
  #isOwnCall = false;

  constructor() {
    this.#watchPromises(safeGet(globalThis, 'WebAssembly'), /^(?:compile|instantiate)/, 'the compiling of WebAssembly');
    this.#watchPromises(prototypeOf(globalThis.crypto.subtle), /^(?!constructor$)/, 'a crypto job');
    watchWrites(this.#replacements, (probe) => this.#probes.add(probe));
    this.#hook.enable();
  }

  stop(): void {
    this.#hook.disable();
    this.#stopWatchingRequests();
    this.#replacements.restore();
  }

  /** Whether no callback has run since the last call, other than the one in which this call is made. */
  hasBeenQuiet(): boolean {
    const count = this.#callbackCount;
    this.#callbackCount = 0;
    return count <= 1;
  }

  findPending(): Work[] {
    const pending: Work[] = [];
    for (const probe of this.#probes) {
      const state = probe();
      if (state === undefined) this.#probes.delete(probe);
      else if (state !== 'idle') pending.push(state);
    }
    if (this.#countOlderPorts() > this.#olderPortCount)
      pending.push(openWork('a wait for a worker thread, as while a module is imported'));
    return pending;
  }

  /** Runs `action`, whose immediate is no work of the test's. */
  unseen<T>(action: () => T): T {
    this.#isOwnCall = true;
    const result = action();
    this.#isOwnCall = false;
    return result;
  }

  #noteResource(id: number, type: string, resource: object): void {
    if (type === 'PROMISE' || this.#isOwnCall) return;
    if (type === 'MESSAGEPORT') this.#newPorts.push(resource as MessagePortHandle);
    const watch = watchResource(id, type, resource);
    if (!watch) return;
    this.#probes.add(watch.probe);
    if (watch.onCallback) this.#onCallback.set(id, watch.onCallback);
  }

  #noteCallback(id: number): void {
    this.#callbackCount++;
    this.#onCallback.get(id)?.();
  }

  /** A loader, or a pool of workers, keeps its port referenced only while it waits for an answer. */
  #countOlderPorts(): number {
    const allPorts = process.getActiveResourcesInfo().filter((type) => type === 'MessagePort');
    const newPorts = this.#newPorts.filter((port) => port.hasRef());
    return allPorts.length - newPorts.length;
  }

  /** No async hook shows that these methods of `holder` are at work, so their promises are watched. */
  #watchPromises(holder: unknown, names: RegExp, workName: string): void {
    if (!isObject(holder)) return;
    const probes = this.#probes;
    for (const key of Object.getOwnPropertyNames(holder).filter((name) => names.test(name))) {
      const original = dataPropertyOf(holder, key);
      if (!isFunction(original)) continue;
      const watching = function (this: unknown, ...args: unknown[]): unknown {
        const result = original.apply(this, args);
        if (!types.isPromise(result)) return result;
        const probe = (): Work => job(workName);
        probes.add(probe);
        return result.finally(() => probes.delete(probe));
      };
      this.#replacements.replace(holder, { [key]: watching });
    }
  }
}

interface MessagePortHandle {
  hasRef(): boolean;
}
