// Node's printer shows an object's own properties. For some objects that is useless: an instance with only private fields
// prints as `Money {}`. So before a value is printed, each such object in it is replaced by one that prints a better text.

import { inspect, types } from '../../support/built-ins.js';
import { isObject } from '../../support/type-guards.js';
import { addEntry } from '../describing/copier.js';
import { dataPropertyOf, Description } from '../describing/description.js';
import { formOf, isInStoredText } from './forms.js';
import { instanceText, type Print } from './instance-text.js';
import { temporalText } from './temporal.js';

/** A printed line shows no more than this, so nothing deeper or later needs to be replaced. */
const MAX_DEPTH = 3;
const MAX_KEYS = 20;

export interface PrintOptions {
  readonly print: Print;
  /** The number of characters that the line has room for. */
  readonly limit: number;
  /** True for a title or a label, whose text must never change. It gets no form, such as that of a response. */
  readonly isStable: boolean;
}

interface Place {
  readonly depth: number;
  /** Whether there is an instance, a Map or a Set around the value. */
  readonly isInInstance: boolean;
}

/** Returns `value` itself if nothing in it needs a better text, and otherwise a copy with the replacements. */
export function withCustomTexts(value: unknown, options: PrintOptions): unknown {
  return replaceIn(value, options, { depth: 0, isInInstance: false });
}

/** Returns `undefined` if the object is best shown by its properties. */
export function customTextOf(value: object, { print, limit, isStable }: PrintOptions): string | undefined {
  const form = isStable ? undefined : formOf(value, print);
  if (form !== undefined || types.isProxy(value)) return form;
  return temporalText(value) ?? instanceText(value, print, limit);
}

function replaceIn(value: unknown, options: PrintOptions, { depth, isInInstance }: Place): unknown {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value;
  // Titles are the keys of snapshots, and inside an instance they have Node's text for all but Temporal values.
  const keepsNodesText = isInInstance && isInStoredText();
  if (keepsNodesText && types.isProxy(value)) return value;
  const text = keepsNodesText ? temporalText(value) : customTextOf(value, options);
  if (text !== undefined) return { [inspect.custom]: () => text };
  if (types.isProxy(value)) return value;

  const description = new Description(value);
  const isData = description.kind === 'list' || description.kind === 'data';
  const showsMembers = isData || (['map', 'set', 'instance'].includes(description.kind) && !(inspect.custom in value));
  if (!showsMembers) return value;
  const inner = { depth: depth + 1, isInInstance: isInInstance || !isData };
  return withMembersReplaced(description, (member) => replaceIn(member, options, inner));
}

function withMembersReplaced(description: Description, replace: (member: unknown) => unknown): object {
  const { value } = description;
  const replacements = new Map<unknown, unknown>();
  for (const member of printedMembersOf(description)) {
    if (!isObject(member) || replacements.has(member)) continue;
    const replacement = replace(member);
    if (replacement !== member) replacements.set(member, replacement);
  }
  if (replacements.size === 0) return value;

  const replaced = (member: unknown): unknown => replacements.get(member) ?? member;
  if (Array.isArray(value)) return value.map(replaced);
  const copy = description.kind === 'data' ? {} : description.createEmptyCopy();
  for (const [key, item] of description.entries) addEntry(copy, replaced(key), replaced(item));
  // The descriptors are copied, so that no getter runs.
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    if ('value' in descriptor) descriptor.value = replaced(descriptor.value);
    Object.defineProperty(copy, key, descriptor);
  }
  return copy;
}

function printedMembersOf({ value, entries }: Description): unknown[] {
  const keys = Array.isArray(value) ? [...value.slice(0, MAX_KEYS).keys()] : Object.keys(value).slice(0, MAX_KEYS);
  const members = keys.map((key) => dataPropertyOf(value, key));
  for (const entry of entries) {
    if (members.length >= 2 * MAX_KEYS) break;
    members.push(...entry);
  }
  return members;
}
