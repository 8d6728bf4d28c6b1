import type * as Inspector from 'node:inspector';
import { types } from 'node:util';
import { now } from '../../support/clock.js';
import { type Dictionary, hide, ignore } from '../../support/kinds.js';
import { lazily } from '../../support/load.js';

const inspector = lazily<typeof Inspector>('node:inspector');

/** The inspector can reach only what is global. The name exists just while one condition is explained. */
const BRIDGE = '__blockspecBridge';
const TIME_LIMIT = 500;

/** Stands for a value that cannot be had without a side effect. */
export const UNKNOWN: unique symbol = Symbol('unknown');

export class TooSlow extends Error {}

interface Reply {
  readonly result: { readonly objectId?: string };
  readonly exceptionDetails?: unknown;
  readonly internalProperties?: readonly { readonly name: string; readonly value?: { readonly objectId?: string } }[];
}

/** Runs code under V8's own guard, which stops it before any side effect. */
export class Sandbox {
  readonly #session = new (inspector().Session)();
  readonly #bridge: { input?: unknown; output?: unknown } = {};
  readonly #deadline = now() + TIME_LIMIT;

  constructor() {
    this.#session.connect();
    hide(globalThis, BRIDGE, this.#bridge);
  }

  close(): void {
    Reflect.deleteProperty(globalThis, BRIDGE);
    this.#session.disconnect();
  }

  /** The value of `action`, or `UNKNOWN` if it throws or would change anything. */
  run(action: () => unknown): unknown {
    const timeout = this.#deadline - now();
    if (timeout <= 0) throw new TooSlow();
    this.#bridge.input = action;
    // In an array, so that a long string comes back by reference.
    const reply = this.#post('Runtime.evaluate', {
      expression: `[${BRIDGE}.input()]`,
      throwOnSideEffect: true,
      silent: true,
      timeout,
    });
    if (reply.exceptionDetails) return UNKNOWN;
    const [value] = this.#fetch(reply.result.objectId) as [unknown];
    if (types.isPromise(value)) value.catch(ignore);
    return value;
  }

  /** The variables that `fn` closes over, innermost first, without the globals. */
  scopesOf(fn: object): Dictionary[] {
    this.#bridge.input = fn;
    const { objectId } = this.#post('Runtime.evaluate', { expression: `${BRIDGE}.input` }).result;
    const { internalProperties } = this.#post('Runtime.getProperties', { objectId, ownProperties: true });
    const list = internalProperties?.find(({ name }) => name === '[[Scopes]]')?.value?.objectId;
    const scopes = Array.from(this.#fetch(list) as ArrayLike<{ description: string; object: Dictionary }>);
    return scopes.filter(({ description }) => description !== 'Global').map(({ object }) => object);
  }

  #fetch(objectId: string | undefined): unknown {
    this.#post('Runtime.callFunctionOn', { objectId, functionDeclaration: `function () { ${BRIDGE}.output = this; }` });
    return this.#bridge.output;
  }

  /** A session in the same thread replies at once. */
  #post(method: string, parameters: object): Reply {
    const outcome: { error?: Error | null; reply?: unknown } = {};
    this.#session.post(method, parameters, (error, reply) => Object.assign(outcome, { error, reply }));
    if (outcome.error) throw /terminated/.test(outcome.error.message) ? new TooSlow() : outcome.error;
    return outcome.reply as Reply;
  }
}
