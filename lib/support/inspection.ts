import type * as Inspector from 'node:inspector';
import { lazyModule } from './load.js';
import { defineHidden } from './objects.js';
import type { Dictionary } from './type-guards.js';

const inspector = lazyModule<typeof Inspector>('node:inspector');

interface Remote {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly unserializableValue?: string;
}

type Properties = readonly { readonly name: string; readonly value?: Remote }[];

export interface Reply {
  readonly result: Remote;
  readonly exceptionDetails?: { readonly exception?: { readonly className?: string } };
  readonly internalProperties?: Properties;
  readonly privateProperties?: Properties;
}

/** How many sessions are open. Their names repeat, so that V8 can reuse what it has compiled for them. */
let openSessions = 0;

/** A short session with Node's inspector, which can see what JavaScript cannot. Throws if Node has none. */
export class Inspection {
  /** The inspector can reach only what is global. The name exists just while the session lasts. */
  readonly #name = `__blockspecBridge${openSessions}`;
  readonly #bridge: { input?: unknown; output?: unknown } = {};
  readonly #session = new (inspector().Session)();

  constructor() {
    this.#session.connect();
    defineHidden(globalThis, this.#name, this.#bridge);
    openSessions++;
  }

  close(): void {
    openSessions--;
    Reflect.deleteProperty(globalThis, this.#name);
    this.#session.disconnect();
  }

  /** Evaluates what `write` makes of an expression for `input`. */
  evaluate(input: unknown, write: (input: string) => string, options?: object): Reply {
    this.#bridge.input = input;
    return this.#post('Runtime.evaluate', { expression: write(`${this.#name}.input`), ...options });
  }

  propertiesOf(value: object): Reply {
    const { objectId } = this.evaluate(value, String).result;
    return this.#post('Runtime.getProperties', { objectId, ownProperties: true });
  }

  /** The `#private` fields of an instance, with their names. An accessor has no value of its own. */
  privateFieldsOf(instance: object): (readonly [string, unknown])[] {
    const { privateProperties = [] } = this.propertiesOf(instance);
    return privateProperties.flatMap(({ name, value }) => (value ? [[name, this.fetch(value)] as const] : []));
  }

  /** The variables that `fn` closes over, innermost first, without the globals. */
  scopesOf(fn: object): Dictionary[] {
    const list = this.propertiesOf(fn).internalProperties?.find(({ name }) => name === '[[Scopes]]')?.value;
    const scopes = Array.from(this.fetch(list) as ArrayLike<{ description: string; object: Dictionary }>);
    return scopes.filter(({ description }) => description !== 'Global').map(({ object }) => object);
  }

  /** The URLs of all that Node has loaded as ES modules, in whichever way. */
  esModules(): string[] {
    const urls: string[] = [];
    this.#session.on('Debugger.scriptParsed', ({ params }) => params.isModule && urls.push(params.url));
    this.#post('Debugger.enable', {});
    return urls;
  }

  partsOfProxy(proxy: object): { readonly handler: ProxyHandler<object>; readonly target: unknown } {
    const { internalProperties = [] } = this.propertiesOf(proxy);
    const part = (wanted: string): unknown => this.fetch(internalProperties.find(({ name }) => name === wanted)?.value);
    return { handler: part('[[Handler]]') as ProxyHandler<object>, target: part('[[Target]]') };
  }

  /** The value itself, for the inspector's handle on it. */
  fetch(remote: Remote | undefined): unknown {
    const { objectId, value, unserializableValue } = remote ?? {};
    if (remote && 'value' in remote) return value;
    const functionDeclaration = `function (value) { ${this.#name}.output = value; }`;
    const receiver = objectId ?? this.evaluate({}, String).result.objectId;
    this.#post('Runtime.callFunctionOn', {
      objectId: receiver,
      functionDeclaration,
      arguments: [{ objectId, value, unserializableValue }],
    });
    return this.#bridge.output;
  }

  /** A session in the same thread replies at once. */
  #post(method: string, parameters: object): Reply {
    const outcome: { error?: Error | null; reply?: unknown } = {};
    this.#session.post(method, parameters, (error, reply) => Object.assign(outcome, { error, reply }));
    if (outcome.error) throw outcome.error;
    return outcome.reply as Reply;
  }
}

/** What `look` finds, or `undefined` if Node has no inspector, or forbids it. */
export function inspecting<T>(look: (inspection: Inspection) => T): T | undefined {
  let inspection: Inspection | undefined;
  try {
    return look((inspection = new Inspection()));
  } catch {
    return undefined;
  } finally {
    inspection?.close();
  }
}
