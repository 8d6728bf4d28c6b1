// Writes to a path that the user has named. Such a path may lead to something other than a regular file: to a symbolic link, a
// named pipe, a device, or an open descriptor such as /dev/stdout.

import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { withoutFakes } from '../built-ins.js';
import { tryOr } from '../functions.js';
import { append, realPath, retryWhileBusy, sleepSync, statsOf, writeAtomically } from './file-system.js';

export interface Destination {
  /** The absolute path, with symbolic links followed. */
  readonly path: string;
  /** True for a pipe, a device or an open descriptor. What is written to a stream cannot be taken back. */
  readonly isStream: boolean;
  /** Set if the path stands for one of this process's own descriptors. */
  readonly descriptor?: number | undefined;
}

/** Linux gives up after as many links. */
const MAX_LINKS = 40;
const FULL_PIPE_DELAY = 5;

/** Matches `/dev/fd/1` and `/proc/4711/fd/1`, and captures the process id and the descriptor. */
const DESCRIPTOR_PATH = /^\/(?:dev|proc\/(\d+))\/fd\/(\d+)$/;

/** Finds what an absolute path leads to. That need not exist yet. */
export function destinationOf(absolutePath: string): Destination {
  const path = withoutFakes(() => followLinks(absolutePath));
  const match = DESCRIPTOR_PATH.exec(path);
  if (match) {
    const [, pid, descriptor] = match;
    const isOwn = pid === undefined || Number(pid) === process.pid;
    return { path, isStream: true, descriptor: isOwn ? Number(descriptor) : undefined };
  }
  const stats = tryOr(() => statsOf(path), undefined);
  const isStream = stats !== undefined && !stats.isFile() && !stats.isDirectory();
  return { path, isStream };
}

/** Unlike `realpath`, this also follows a link whose target is missing. */
function followLinks(start: string): string {
  let path = start;
  for (let count = 0; count < MAX_LINKS; count++) {
    const folder = followLinksOfFolder(dirname(path));
    path = join(folder, basename(path));
    // With `> log.txt`, the descriptor is a link to that file. But the file is the shell's, and must not be replaced.
    if (DESCRIPTOR_PATH.test(path)) break;
    const target = tryOr(() => fs.readlinkSync(path), undefined);
    if (target === undefined) break;
    path = resolve(folder, target);
  }
  return path;
}

/** A link may lead to a folder that has yet to be made. Links that form a circle are left for the write to fail on. */
function followLinksOfFolder(folder: string): string {
  const isMissing = tryOr(() => fs.statSync(folder, { throwIfNoEntry: false }) === undefined, false);
  const isRoot = dirname(folder) === folder;
  return isMissing && !isRoot ? followLinks(folder) : realPath(folder);
}

/** A file is replaced whole or not at all, and a stream is added to. */
export function writeTo({ path, isStream, descriptor }: Destination, content: string): void {
  if (descriptor !== undefined) {
    withoutFakes(() => writeToDescriptor(descriptor, Buffer.from(content)));
  } else if (isStream) {
    append(path, content);
  } else {
    // This throws for links that form a circle, which the write would replace.
    withoutFakes(() => fs.statSync(path, { throwIfNoEntry: false }));
    writeAtomically(path, content);
  }
}

/** It waits until all is written, since the process may be about to exit. */
function writeToDescriptor(descriptor: number, bytes: Buffer): void {
  let written = 0;
  while (written < bytes.length) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      // Node has told the system not to wait when the pipe of stdout is full.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      sleepSync(FULL_PIPE_DELAY);
    }
  }
}

/** Removes the destination if it is a regular file. If its folder does not allow that, the file is emptied. It never throws. */
export function discardFile({ path, isStream }: Destination): void {
  const isFile = !isStream && tryOr(() => statsOf(path).isFile(), false);
  if (!isFile) return;
  withoutFakes(() => {
    try {
      retryWhileBusy(() => fs.unlinkSync(path));
    } catch {
      tryOr(() => fs.truncateSync(path), undefined);
    }
  });
}
