// Prints an HTTP response as its status and its body, such as `Response 404 Not Found { error: 'no such cart' }`. The
// response's properties are mostly sockets and parsers, which explain no failure. Each library's
// response is recognised by its keys.

import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { prototypeOf } from '../describing/classes.js';
import { readProperty } from '../describing/description.js';
import type { Print } from './instance-text.js';

const AXIOS_KEYS = ['status', 'statusText', 'headers', 'config', 'data'];
const SUPERTEST_KEYS = ['res', 'req', 'statusCode', 'statusType'];
/** These are keys of Node's `IncomingMessage`. */
const NODE_KEYS = ['httpVersion', 'rawHeaders', 'statusCode'];
/** These are keys of the result of Fastify's `inject`. */
const INJECTED_KEYS = ['raw', 'statusCode', 'rawPayload', 'payload'];
/** These are keys of the result of undici's `request`. */
const UNDICI_KEYS = ['statusCode', 'headers', 'trailers', 'opaque', 'body'];

interface ResponseSummary {
  readonly status: unknown;
  readonly statusText: unknown;
  /** This is `undefined` if the body could only be read by consuming it. */
  readonly body: unknown;
}

/** Returns `undefined` if `value` is not a response of one of the known libraries. It never consumes a body. */
export function responseText(value: unknown, print: Print): string | undefined {
  if (!isObject(value) || types.isProxy(value)) return undefined;
  const summary = tryOr(() => summariseResponse(value as Dictionary), undefined);
  if (!summary || typeof summary.status !== 'number') return undefined;

  const { status, statusText, body } = summary;
  const parts = ['Response'];
  // fetch uses the status 0 where there is no real one.
  if (status) parts.push(String(status));
  if (typeof statusText === 'string') parts.push(statusText);
  if (body !== undefined && body !== '') parts.push(print(body));
  return parts.filter((part) => part !== '').join(' ');
}

function summariseResponse(value: Dictionary): ResponseSummary | undefined {
  const hasKeys = (keys: readonly string[]): boolean => keys.every((key) => Object.hasOwn(value, key));
  if (isFetchResponse(value)) {
    const { status, statusText } = value;
    // In node-fetch, the body is one of Node's streams. The web stream of any other fetch cannot be read without waiting.
    const isNodeFetch = isFunction(value['buffer']);
    return { status, statusText, body: isNodeFetch ? bufferedTextOf(value['body']) : undefined };
  }
  if (hasKeys(INJECTED_KEYS)) {
    const { statusCode, statusMessage, payload, headers } = value;
    return { status: statusCode, statusText: statusMessage, body: isCompressed(headers) ? undefined : payload };
  }
  if (hasKeys(UNDICI_KEYS)) {
    const { statusCode, statusText, body, headers } = value;
    return { status: statusCode, statusText, body: isCompressed(headers) ? undefined : bufferedTextOf(body) };
  }
  if (hasKeys(AXIOS_KEYS)) {
    const { status, statusText, data } = value;
    return { status, statusText, body: data };
  }
  if (hasKeys(SUPERTEST_KEYS)) {
    const { status, res, body, text } = value;
    // supertest sets `body` to `{}` if it has not parsed the text.
    const isParsed = isObject(body) && (Object.keys(body).length > 0 || Array.isArray(body));
    return { status, statusText: safeGet(res, 'statusMessage'), body: isParsed ? body : text };
  }
  if (hasKeys(NODE_KEYS)) {
    // Some clients add the body to Node's response, as `body` or as `text`.
    const { statusCode, statusMessage, body, text, headers } = value;
    const bufferedText = isCompressed(headers) ? undefined : bufferedTextOf(value);
    return { status: statusCode, statusText: statusMessage, body: body ?? text ?? bufferedText };
  }
  return undefined;
}

function isFetchResponse(value: object): boolean {
  const prototype = prototypeOf(value);
  // node-fetch 3 has a getter for the tag.
  const hasTag = prototype !== null && Object.hasOwn(prototype, Symbol.toStringTag);
  return hasTag && readProperty(value, Symbol.toStringTag) === 'Response';
}

function isCompressed(headers: unknown): boolean {
  return Boolean(safeGet(headers, 'content-encoding'));
}

/** Returns the text in the buffer of one of Node's streams, if all of it has arrived, and none has been read. */
function bufferedTextOf(stream: unknown): string | undefined {
  const hasArrived = safeGet(safeGet(stream, '_readableState'), 'ended') === true;
  if (!hasArrived || safeGet(stream, 'readableDidRead')) return undefined;
  const chunks = Array.from(safeGet(stream, 'readableBuffer') as Iterable<string>, (chunk) => Buffer.from(chunk));
  return Buffer.concat(chunks).toString();
}
