// Values of which the library's printer leaves out something that counts. Each form here differs from the brief one
// also where that hides nothing, so that the text of an entry tells which form it is in.

import type { NewPlugin } from '@vitest/pretty-format';
import type { SinonSpy } from 'sinon';
import type { MockMembers } from '../../mocks/doubles/mock-members.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { contentsOf } from '../../values/describing/description.js';
import { doubles, isMock } from '../../values/describing/doubles.js';
import { isError } from '../../values/printing/print.js';
import { isOfPlatform } from './whole-state.js';

const HTML = 'http://www.w3.org/1999/xhtml';
const SVG = 'http://www.w3.org/2000/svg';

interface Element {
  readonly nodeType: number;
  readonly tagName: string;
  readonly namespaceURI?: string | null;
}

/** A double or one of sinon's spies, and then the arguments of its calls. */
export function withCalls(state: NewPlugin): NewPlugin {
  return {
    test: (value: unknown) => isMock(value) || (isFunction(value) && 'isSinonProxy' in value),
    serialize(value: SinonSpy, config, indentation, depth, refs, printer) {
      if (refs.includes(value)) return '[Circular]';
      const mock = isMock(value) ? (doubles.get(value) as MockMembers) : undefined;
      const name = mock
        ? state.serialize(value, config, indentation, depth, refs, printer)
        : `[Function ${value.name || 'anonymous'}]`;
      const calls = mock?.calls ?? value.args;
      // Format version 1 has fixed the text of an unused mock in a list.
      if (mock && Object.keys(calls).length === 0 && Array.isArray(refs.at(-1))) return name;
      return `${name} calls ${printer(calls, config, indentation, depth, [...refs, value])}`;
    },
  };
}

/** The library prints `…` for the items of a Seq that has not worked them out yet. */
export function lazySeqs(immutable: NewPlugin): NewPlugin {
  return {
    test: (value: Dictionary) => immutable.test(value) && Boolean(value['@@__IMMUTABLE_SEQ__@@']),
    serialize(value: Iterable<unknown>, config, indentation, depth, refs, printer) {
      const brief = immutable.serialize(value, config, indentation, depth, refs, printer);
      if (!/^[\w.]+ [[{]…[\]}]$/.test(brief)) return brief;
      const items = printer(contentsOf(value), config, indentation, depth, [...refs, value]);
      return `Immutable.Seq ${brief.endsWith('}') ? 'of entries ' : ''}${items}`;
    },
  };
}

/** The library puts each tag in lower case, which is right only for HTML. SVG keeps that form where it loses nothing. */
export function xmlElements(dom: NewPlugin): NewPlugin {
  let open = 0;
  return {
    test: (value: Element) => dom.test(value) && value.nodeType === 1 && value.namespaceURI !== HTML,
    serialize(value: Element, ...rest) {
      const { tagName, namespaceURI } = value;
      const lead = open++ === 0 && namespaceURI !== SVG ? 'XML ' : '';
      const [brief, lower] = [dom.serialize(value, ...rest), tagName.toLowerCase()];
      open--;
      const end = brief.endsWith(`</${lower}>`) ? `</${tagName}>` : '';
      return `${lead}<${tagName}${brief.slice(lower.length + 1, end ? -lower.length - 3 : undefined)}${end}`;
    },
  };
}

/** The class of an error that goes by another name, and the fields that were added to such an object as a URL. */
export function withAllFields(state: NewPlugin): NewPlugin {
  const isRenamed = (value: object): boolean =>
    isError(value) && !['Error', className(value)].includes(value.name) && !isOfPlatform(value);
  const hasAdded = (value: object): boolean => value instanceof URL && Object.keys(value).length > 0;
  return {
    test: (value: unknown) => isObject(value) && (isRenamed(value) || hasAdded(value)),
    serialize(value: object, config, indentation, depth, refs, printer) {
      const brief = state.serialize(value, config, indentation, depth, refs, printer);
      if (refs.includes(value)) return brief;
      return isError(value)
        ? `${className(value)} ${brief}`
        : `${brief} ${printer({ ...value }, config, indentation, depth, [...refs, value])}`;
    },
  };
}
