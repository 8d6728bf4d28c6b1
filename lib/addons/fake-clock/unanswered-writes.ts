// A connection or a child process from before the iteration is reported by no async hook. But a test that writes to it most
// likely waits for an answer. So such a write holds the clock until something is read.

import { Socket } from 'node:net';
import { safeGet } from '../../support/objects.js';
import type { AnyFunction } from '../../support/type-guards.js';
import type { MemberReplacements } from './member-replacements.js';
import { openWork, type Probe } from './work.js';

export function watchWrites(replacements: MemberReplacements, add: (probe: Probe) => void): void {
  const unanswered = new Set<Socket>();

  function noteWrite(socket: Socket): void {
    if (unanswered.has(socket) || !mayGetAnswer(socket)) return;
    unanswered.add(socket);
    const target = isPipe(socket)
      ? 'a pipe, such as that of a child process'
      : `${socket.remoteAddress}:${socket.remotePort}`;
    add(() =>
      unanswered.has(socket) && !socket.destroyed ? openWork(`a write to ${target}, with no answer yet`) : undefined,
    );
  }

  function noteRead(socket: Socket): void {
    unanswered.delete(socket);
    // A child process answers on another pipe than the one that was written to.
    if (!isPipe(socket)) return;
    for (const other of unanswered) if (isPipe(other)) unanswered.delete(other);
  }

  const observers = { _write: noteWrite, _writev: noteWrite, push: noteRead };
  for (const [key, observe] of Object.entries(observers)) {
    const original = safeGet(Socket.prototype, key) as AnyFunction;
    const observing = function (this: Socket, ...args: unknown[]): unknown {
      observe(this);
      return original.apply(this, args);
    };
    replacements.replace(Socket.prototype, { [key]: observing });
  }
}

/** What a server writes is itself the answer. A socket that is still connecting belongs to the iteration, and is watched anyway. */
function mayGetAnswer(socket: Socket): boolean {
  const isOutput = safeGet(socket, '_isStdio') === true;
  return !isOutput && !safeGet(socket, 'server') && !socket.connecting;
}

function isPipe(socket: Socket): boolean {
  return socket.remotePort === undefined;
}
