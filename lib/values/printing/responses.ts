import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { type Dictionary, isObject } from '../../support/type-guards.js';

// An HTTP response is mostly sockets and parsers. What a failure needs is its status and its body.

interface Response {
  readonly status: number;
  readonly reason: unknown;
  /** `undefined` if it is not at hand. */
  readonly body: unknown;
}

/** The text for a response of fetch, Node, axios or supertest. It consumes no body. */
export function responseText(value: unknown, print: (value: unknown) => string): string | undefined {
  const response = isObject(value) && !types.isProxy(value) ? tryOr(() => responseIn(value), undefined) : undefined;
  if (!response || typeof response.status !== 'number') return undefined;
  const { status, reason, body } = response;
  const hasBody = body !== undefined && body !== '';
  return ['Response', status, typeof reason === 'string' && reason, hasBody && print(body)].filter(Boolean).join(' ');
}

function responseIn(value: object): Response | undefined {
  const has = (...keys: string[]): boolean => keys.every((key) => Object.hasOwn(value, key));
  const { status, statusText, statusCode, statusMessage, data, body, text, res } =
    has('headers') || has('statusCode') || isFetched(value) ? (value as Dictionary) : ({} as Dictionary);
  if (isFetched(value)) return { status: status as number, reason: statusText, body: undefined };
  if (has('status', 'statusText', 'headers', 'config', 'data'))
    return { status: status as number, reason: statusText, body: data };
  if (has('res', 'req', 'statusCode', 'statusType')) {
    const isParsed = isObject(body) && (Object.keys(body).length > 0 || Array.isArray(body));
    return { status: status as number, reason: safeGet(res, 'statusMessage'), body: isParsed ? body : text };
  }
  if (has('httpVersion', 'rawHeaders', 'statusCode'))
    return { status: statusCode as number, reason: statusMessage, body: body ?? text ?? buffered(value) };
  return undefined;
}

function isFetched(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype !== null && Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value === 'Response';
}

/** What has arrived, and no one has read yet. */
function buffered(message: object): string | undefined {
  const { complete, readableDidRead, readableBuffer, headers } = message as Dictionary;
  if (!complete || readableDidRead || safeGet(headers, 'content-encoding')) return undefined;
  return Buffer.concat(Array.from(readableBuffer as Iterable<string>, (chunk) => Buffer.from(chunk))).toString();
}
