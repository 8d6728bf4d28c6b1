// Node's printer shows an object's own fields. For some values that says nothing, so they get a stand-in first.

import { inspect, types } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { inspecting } from '../../support/inspection.js';
import { hasMethod, isFunction, isPlainObject } from '../../support/type-guards.js';
import { responseText } from './responses.js';

const DEPTH = 3;
const WIDEST = 20;
const PLAIN_GETTER = /^get\s+[\w$]+\s*\(\)\s*\{\s*return this\.#[\w$]+(?:\.length|\.size)?;?\s*\}$/;

type Print = (value: unknown) => string;

/** `value`, or a copy in which each such value is replaced. `limit` is the room on the line. */
export function printable(
  value: unknown,
  print: Print,
  limit: number,
  isForMessage: boolean,
  depth: number = 0,
): unknown {
  if (typeof value !== 'object' || value === null || types.isProxy(value) || depth > DEPTH) return value;
  const text = (isForMessage ? responseText(value, print) : undefined) ?? betterText(value, print, limit);
  if (text !== undefined) return { [inspect.custom]: () => text };
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const keys = Array.isArray(value) ? [...value.slice(0, WIDEST).keys()] : Object.keys(value).slice(0, WIDEST);
  const changed = keys.flatMap((key) => {
    const item: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
    const replaced = printable(item, print, limit, isForMessage, depth + 1);
    return Object.is(item, replaced) ? [] : [[key, { value: replaced, enumerable: true }] as const];
  });
  if (changed.length === 0) return value;
  const copy: object = Array.isArray(value) ? value.slice() : Object.defineProperties({}, loosened(value));
  return Object.defineProperties(copy, Object.fromEntries(changed));
}

function loosened(value: object): PropertyDescriptorMap {
  const properties = Object.entries(Object.getOwnPropertyDescriptors(value));
  return Object.fromEntries(properties.map(([key, property]) => [key, { ...property, configurable: true }]));
}

/** What to print instead of the fields, if there are none, or too many for an object that can describe itself. */
export function betterText(value: object, print: Print, limit: number): string | undefined {
  if (inspect.custom in value || isPlainObject(value) || Array.isArray(value) || ArrayBuffer.isView(value))
    return undefined;
  const { message, outerHTML } = value as { message?: unknown; outerHTML?: unknown };
  // One of sinon's matchers.
  if (hasMethod(value, 'and') && Object.hasOwn(value, 'test') && typeof message === 'string') return message;
  if (typeof outerHTML === 'string') return outerHTML;
  const fields = print(value);
  const name = /^([\w$]+)(?: \[[^\]]*\])? \{/.exec(fields)?.[1];
  const isBlank = fields.endsWith(' {}') && Object.keys(value).length === 0;
  if (name === undefined || (!isBlank && fields.length <= limit)) return undefined;
  const own = ownText(value);
  if (own !== undefined) return `${name}(${own})`;
  const hidden = isBlank ? hiddenFieldsOf(value, print) : [];
  return hidden.length > 0 ? `${name} { ${hidden.join(', ')} }` : undefined;
}

function ownText(value: object): string | undefined {
  // oxlint-disable-next-line typescript/no-base-to-string
  const text = tryOr((): unknown => value.toString(), undefined);
  return typeof text === 'string' && !text.startsWith('[object ') ? text : undefined;
}

/** The getters that only hand out a field, or else the `#private` fields. No other getter is run for a mere display. */
function hiddenFieldsOf(value: object, print: Print): string[] {
  const prototype = Object.getPrototypeOf(value) as object;
  const getters = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([key, { get }]) =>
    get && PLAIN_GETTER.test(sourceOf(get))
      ? [[key, tryOr<unknown, symbol>(() => get.call(value), UNREAD)] as const]
      : [],
  );
  const hasPrivateFields = isFunction(prototype.constructor) && sourceOf(prototype.constructor).includes('#');
  const fields = getters.length > 0 || !hasPrivateFields ? getters : inspecting((one) => one.privateFieldsOf(value));
  return (fields ?? []).flatMap(([key, field]) =>
    field === UNREAD || isFunction(field) ? [] : `${key}: ${print(field)}`,
  );
}

const UNREAD = Symbol('unread');
