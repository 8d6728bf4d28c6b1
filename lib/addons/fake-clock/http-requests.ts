// An HTTP request may use a connection that an earlier test has opened, which no async hook shows. So the requests themselves
// are watched, through the channels that `fetch` and `node:http` publish to.

import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest, IncomingMessage } from 'node:http';
import { safeGet } from '../../support/objects.js';
import { openWork, type Probe } from './work.js';

interface FetchRequest {
  readonly origin: unknown;
  readonly completed: boolean;
  readonly aborted: boolean;
  readonly upgrade: unknown;
}

type HttpRequest = ClientRequest & { readonly res: IncomingMessage | null };

const UNFINISHED = ', whose response has not arrived, or has a large body that nothing reads';

/** Calls `add` for each request that starts. Returns the function that stops this. */
export function watchHttpRequests(add: (probe: Probe) => void): () => void {
  const listeners = Object.entries({
    'undici:request:create': (message: unknown) => add(probeOfFetch(safeGet(message, 'request') as FetchRequest)),
    'http.client.request.start': (message: unknown) => add(probeOfHttp(safeGet(message, 'request') as HttpRequest)),
  });
  for (const [channel, listener] of listeners) subscribe(channel, listener);
  return () => {
    for (const [channel, listener] of listeners) unsubscribe(channel, listener);
  };
}

function probeOfFetch(request: FetchRequest): Probe {
  // The request of a WebSocket never completes. Its socket is watched instead.
  const isOver = (): boolean => request.completed || request.aborted || Boolean(request.upgrade);
  return () => (isOver() ? undefined : openWork(`a request to ${String(request.origin)}${UNFINISHED}`));
}

function probeOfHttp(request: HttpRequest): Probe {
  const isOver = (): boolean => request.destroyed || request.res?.complete === true;
  return () => (isOver() ? undefined : openWork(`a request to ${request.host}${UNFINISHED}`));
}
