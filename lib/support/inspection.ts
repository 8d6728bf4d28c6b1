// Uses Node's inspector to see what JavaScript cannot, such as `#private` fields and the variables of a closure.
//
// The inspector takes source text and returns handles, never live values. So values pass through a "bridge": a global object
// that both this code and the evaluated text can reach.

import type * as Inspector from 'node:inspector';
import { lazyModule } from './load.js';
import { defineHidden } from './objects.js';
import type { Dictionary } from './type-guards.js';

const inspector = lazyModule<typeof Inspector>('node:inspector');

/** This is read at the start, since a test may change the environment. */
const isMeasuringCoverage = Boolean(process.env['NODE_V8_COVERAGE']);

/**
 * The inspector's handle on a value. An object has `objectId`, and a primitive has `value`. A primitive that JSON
 * cannot hold, such as `NaN`, has the text `unserializableValue` instead.
 */
interface RemoteObject {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly unserializableValue?: string;
}

type Properties = readonly { readonly name: string; readonly value?: RemoteObject }[];

export interface Reply {
  readonly result: RemoteObject;
  readonly exceptionDetails?: { readonly exception?: { readonly className?: string } };
  readonly internalProperties?: Properties;
  readonly privateProperties?: Properties;
}

/**
 * A new bridge has this count in its name. So the same few names come again, and V8 can reuse the source text that it
 * has compiled.
 */
let openSessions = 0;

let lastingSession: Inspector.Session | undefined;

/**
 * When its last debugger is turned off, V8 drops its counts of branches, and c8 would show each of them as covered. So while
 * coverage is measured, one debugger stays on until the process ends.
 */
function keepDebuggerOnForCoverage(): void {
  if (lastingSession || !isMeasuringCoverage) return;
  const { Session } = inspector();
  lastingSession = new Session();
  lastingSession.connect();
  lastingSession.post('Debugger.enable');
  // Otherwise a `debugger` statement would pause the process.
  lastingSession.post('Debugger.setSkipAllPauses', { skip: true });
}

/** A short session with Node's inspector. The constructor throws if Node has no inspector. */
export class Inspection {
  /** The global of this name exists only while the session lasts. */
  readonly #bridgeName = `__blockspecBridge${openSessions}`;
  readonly #bridge: { input?: unknown; output?: unknown } = {};
  readonly #session: Inspector.Session;

  constructor() {
    const { Session } = inspector();
    this.#session = new Session();
    this.#session.connect();
    defineHidden(globalThis, this.#bridgeName, this.#bridge);
    openSessions++;
  }

  close(): void {
    openSessions--;
    Reflect.deleteProperty(globalThis, this.#bridgeName);
    this.#session.disconnect();
  }

  /**
   * Evaluates an expression about `input`. `writeExpression` gets the source text that stands for `input`.
   *
   * @example inspection.evaluate(list, (code) => `${code}.length`)
   */
  evaluate(input: unknown, writeExpression: (inputCode: string) => string, options?: object): Reply {
    this.#bridge.input = input;
    const expression = writeExpression(`${this.#bridgeName}.input`);
    return this.#post('Runtime.evaluate', { expression, ...options });
  }

  propertiesOf(value: object): Reply {
    return this.#post('Runtime.getProperties', { objectId: this.#idOf(value), ownProperties: true });
  }

  /** The names and values of an instance's `#private` fields. Private accessors have no value, and are left out. */
  privateFieldsOf(instance: object): (readonly [string, unknown])[] {
    const { privateProperties = [] } = this.propertiesOf(instance);
    const fields = privateProperties.filter(({ value }) => value);
    return fields.map(({ name, value }) => [name, this.fetch(value)]);
  }

  /** The variables that `fn` closes over, innermost first, without the globals. */
  scopesOf(fn: object): Dictionary[] {
    const list = this.#fetchInternal(this.propertiesOf(fn), '[[Scopes]]');
    const scopes = Array.from(list as ArrayLike<{ description: string; object: Dictionary }>);
    return scopes.filter(({ description }) => description !== 'Global').map(({ object }) => object);
  }

  /** The URLs of all the ES modules that Node has loaded, whether they were imported or required. */
  esModules(): string[] {
    const urls: string[] = [];
    this.#session.on('Debugger.scriptParsed', ({ params }) => {
      if (params.isModule) urls.push(params.url);
    });
    // This emits the event at once for every script that has been parsed so far.
    this.#enableDebugger();
    return urls;
  }

  /** The URL or path of the script in which `fn` is written. A built-in function has none. */
  scriptOf(fn: object): string | undefined {
    const location = this.#fetchInternal(this.propertiesOf(fn), '[[FunctionLocation]]') as Dictionary | undefined;
    let url: string | undefined;
    this.#session.on('Debugger.scriptParsed', ({ params }) => {
      if (params.scriptId === location?.scriptId) url = params.url;
    });
    this.#enableDebugger();
    return url;
  }

  partsOfProxy(proxy: object): { readonly handler: ProxyHandler<object>; readonly target: unknown } {
    const properties = this.propertiesOf(proxy);
    const handler = this.#fetchInternal(properties, '[[Handler]]') as ProxyHandler<object>;
    const target = this.#fetchInternal(properties, '[[Target]]');
    return { handler, target };
  }

  /** Returns the live value that a handle stands for. */
  fetch(remote: RemoteObject | undefined): unknown {
    const isPlainPrimitive = remote !== undefined && 'value' in remote;
    if (isPlainPrimitive) return remote.value;
    // Any other value is passed to a function that puts it on the bridge.
    const { objectId, unserializableValue } = remote ?? {};
    this.#post('Runtime.callFunctionOn', {
      // The inspector needs some object as the `this` of the call.
      objectId: objectId ?? this.#idOf({}),
      functionDeclaration: `function (value) { ${this.#bridgeName}.output = value; }`,
      arguments: [{ objectId, unserializableValue }],
    });
    return this.#bridge.output;
  }

  #enableDebugger(): void {
    keepDebuggerOnForCoverage();
    this.#post('Debugger.enable', {});
  }

  #idOf(object: object): string | undefined {
    return this.evaluate(object, (code) => code).result.objectId;
  }

  #fetchInternal({ internalProperties = [] }: Reply, name: string): unknown {
    const property = internalProperties.find((candidate) => candidate.name === name);
    return this.fetch(property?.value);
  }

  /** A session in the same thread calls back before `post` returns, so this can be synchronous. */
  #post(method: string, parameters: object): Reply {
    const outcome: { error?: Error | null; reply?: unknown } = {};
    this.#session.post(method, parameters, (error, reply) => {
      outcome.error = error;
      outcome.reply = reply;
    });
    if (outcome.error) throw outcome.error;
    return outcome.reply as Reply;
  }
}

/** Runs `look` in a session of its own. Returns `undefined` if it throws, or if Node has no inspector or forbids its use. */
export function withInspector<T>(look: (inspection: Inspection) => T): T | undefined {
  let inspection: Inspection | undefined;
  try {
    inspection = new Inspection();
    return look(inspection);
  } catch {
    return undefined;
  } finally {
    inspection?.close();
  }
}
