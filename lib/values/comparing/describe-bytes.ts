// Says where two Buffers, typed arrays, DataViews or ArrayBuffers differ. Printing them would show only their first bytes.

import { types } from '../../support/built-ins.js';
import { formatNumber, pluralize } from '../../support/words.js';
import { Description } from '../describing/description.js';

/** Returns a text such as `has 0x01 at byte offset 7, not 0x02`, or `undefined` unless both values are bytes that differ. */
export function describeDifferentBytes(expected: unknown, actual: unknown): string | undefined {
  const expectedBytes = bytesOf(expected);
  const actualBytes = bytesOf(actual);
  if (!expectedBytes || !actualBytes) return undefined;

  const facts: string[] = [];
  if (actualBytes.length !== expectedBytes.length) {
    facts.push(`has ${pluralize(actualBytes.length, 'byte')}, not ${formatNumber(expectedBytes.length)}`);
  }
  const offset = firstDifferingOffset(expectedBytes, actualBytes);
  if (offset !== undefined) {
    const actualByte = showByte(actualBytes, offset);
    const expectedByte = showByte(expectedBytes, offset);
    facts.push(`has ${actualByte} at byte offset ${formatNumber(offset)}, not ${expectedByte}`);
  }
  return facts.length > 0 ? facts.join(', and ') : undefined;
}

function bytesOf(value: unknown): Buffer | undefined {
  const isBytes = ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
  return isBytes ? (new Description(value).internalValue as Buffer) : undefined;
}

/** Looks only at the offsets that both sides have. */
function firstDifferingOffset(expected: Buffer, actual: Buffer): number | undefined {
  const commonLength = Math.min(expected.length, actual.length);
  for (let offset = 0; offset < commonLength; offset++) {
    if (expected[offset] !== actual[offset]) return offset;
  }
  return undefined;
}

function showByte(bytes: Buffer, offset: number): string {
  return `0x${bytes.toString('hex', offset, offset + 1)}`;
}
