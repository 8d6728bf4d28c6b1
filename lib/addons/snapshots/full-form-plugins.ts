// Plugins for pretty-format that add what the brief form of a snapshot leaves out. snapshot-text.ts explains the forms.
//
// The text from these plugins differs from the brief form even where there is nothing to add, as in `calls []`. So a
// stored entry shows which form it has. Each exception is noted at its plugin.

import type { NewPlugin } from '@vitest/pretty-format';
import type { SinonSpy } from 'sinon';
import type { MockState } from '../../mocks/doubles/mock-state.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { contentsOf } from '../../values/describing/description.js';
import { doubles, isMock } from '../../values/describing/doubles.js';
import { isError } from '../../values/printing/print.js';
import { isPlatformObject } from './platform-objects.js';

const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const ELEMENT_NODE = 1;

/** Matches `Immutable.Seq […]` and `Immutable.Seq {…}`. */
const SEQ_WITHOUT_ITEMS = /^[\w.]+ [[{]…[\]}]$/;

interface Element {
  readonly nodeType: number;
  readonly tagName: string;
  readonly namespaceURI?: string | null;
}

/** Prints a double or one of sinon's spies, followed by the arguments of its calls. */
export function callsPlugin(objectPlugin: NewPlugin): NewPlugin {
  return {
    test: (value: unknown) => isMock(value) || (isFunction(value) && 'isSinonProxy' in value),
    serialize(value: SinonSpy, config, indentation, depth, ancestors, printer) {
      if (ancestors.includes(value)) return '[Circular]';
      const mock = isMock(value) ? (doubles.get(value) as MockState) : undefined;
      const label = mock
        ? objectPlugin.serialize(value, config, indentation, depth, ancestors, printer)
        : `[Function ${value.name || 'anonymous'}]`;
      const calls = mock?.calls ?? value.args;

      // Released versions printed a mock with no calls, inside a list, without the word `calls`. Stored snapshots have
      // that text, so it cannot change.
      const isUnusedMock = mock !== undefined && Object.keys(calls).length === 0;
      if (isUnusedMock && Array.isArray(ancestors.at(-1))) return label;

      const callsText = printer(calls, config, indentation, depth, [...ancestors, value]);
      return `${label} calls ${callsText}`;
    },
  };
}

/** Prints the items of a lazy `Seq` of Immutable.js, for which pretty-format prints only `…`. */
export function lazySeqPlugin(immutablePlugin: NewPlugin): NewPlugin {
  return {
    test: (value: Dictionary) => immutablePlugin.test(value) && Boolean(value['@@__IMMUTABLE_SEQ__@@']),
    serialize(value: Iterable<unknown>, config, indentation, depth, ancestors, printer) {
      const briefText = immutablePlugin.serialize(value, config, indentation, depth, ancestors, printer);
      if (!SEQ_WITHOUT_ITEMS.test(briefText)) return briefText;

      const items = printer(contentsOf(value), config, indentation, depth, [...ancestors, value]);
      const isKeyed = briefText.endsWith('}');
      return isKeyed ? `Immutable.Seq of entries ${items}` : `Immutable.Seq ${items}`;
    },
  };
}

/**
 * Prints XML and SVG tags with their upper-case letters. pretty-format puts every tag in lower case, which is right
 * only for HTML.
 *
 * The outermost XML element gets the prefix `XML`. An SVG element is an exception, and gets no prefix. The purpose is
 * that a stored SVG whose tags are all in lower case needs no update.
 */
export function xmlElementPlugin(domPlugin: NewPlugin): NewPlugin {
  let openElementCount = 0;
  return {
    test: (value: Element) =>
      domPlugin.test(value) && value.nodeType === ELEMENT_NODE && value.namespaceURI !== HTML_NAMESPACE,
    serialize(value: Element, ...rest) {
      const { tagName, namespaceURI } = value;
      const isOutermost = openElementCount === 0;
      openElementCount++;
      try {
        const text = restoreTagCase(domPlugin.serialize(value, ...rest), tagName);
        return isOutermost && namespaceURI !== SVG_NAMESPACE ? `XML ${text}` : text;
      } finally {
        openElementCount--;
      }
    },
  };
}

/** Turns `<item>…</item>` into `<Item>…</Item>`, and `<item />` into `<Item />`. */
function restoreTagCase(elementText: string, tagName: string): string {
  const lowerCaseName = tagName.toLowerCase();
  const opening = `<${lowerCaseName}`;
  const closing = `</${lowerCaseName}>`;
  const afterOpening = elementText.slice(opening.length);
  if (!afterOpening.endsWith(closing)) return `<${tagName}${afterOpening}`;
  const middle = afterOpening.slice(0, -closing.length);
  return `<${tagName}${middle}</${tagName}>`;
}

/** Prints the class of an error whose `name` is not the name of its class, and the fields that were added to a URL. */
export function errorAndUrlPlugin(objectPlugin: NewPlugin): NewPlugin {
  return {
    test: (value: unknown) => isObject(value) && (isRenamedError(value) || isUrlWithFields(value)),
    serialize(value: object, config, indentation, depth, ancestors, printer) {
      const briefText = objectPlugin.serialize(value, config, indentation, depth, ancestors, printer);
      const isCircular = ancestors.includes(value);
      if (isCircular) return briefText;
      if (isError(value)) return `${className(value)} ${briefText}`;

      const fieldsText = printer({ ...value }, config, indentation, depth, [...ancestors, value]);
      return `${briefText} ${fieldsText}`;
    },
  };
}

function isRenamedError(value: object): boolean {
  if (!isError(value)) return false;
  return value.name !== 'Error' && value.name !== className(value) && !isPlatformObject(value);
}

function isUrlWithFields(value: object): boolean {
  return value instanceof URL && Object.keys(value).length > 0;
}
