// How a value is printed in a snapshot. Stored snapshots depend on every character of it.

import type * as PrettyFormat from '@vitest/pretty-format';
import { withoutCountingCalls } from '../../context/current.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { lazyModule } from '../../support/load.js';
import { isObject } from '../../support/type-guards.js';
import { isMock } from '../../values/describing/doubles.js';
import { messageOf } from '../../values/printing/error-text.js';
import { StandIn } from './mask.js';
import { lazySeqs, withAllFields, withCalls, xmlElements } from './printer-plugins.js';
import { isPlainData, partsOf } from './whole-state.js';

const prettyFormat = lazyModule<typeof PrettyFormat>('./packages/@vitest/pretty-format.cjs');

/** Throws for a value of which some state cannot be read, since two different ones would then match. */
export function snapshotText(value: unknown): string {
  return printed(value, true);
}

/** Without what fuller-forms.ts adds. Entries that were stored in this form must go on matching. */
export function briefText(value: unknown): string {
  return printed(value, false);
}

function printed(value: unknown, isFull: boolean): string {
  const { format, plugins } = prettyFormat();
  const { DOMCollection, DOMElement, Immutable, ReactElement, ReactTestComponent } = plugins;
  const state = new WholeState();
  try {
    return excludedFromTimeout(() =>
      withoutCountingCalls(() =>
        format(value, {
          // toJSON() may leave fields out, and a bare quote inside a list could pass for the end of an item.
          callToJSON: false,
          escapeString: typeof value !== 'string',
          maxOutputLength: Infinity,
          printBasicPrototype: false,
          plugins: [
            ...(isFull
              ? [
                  withCalls(state),
                  ...[lazySeqs(Immutable), xmlElements(DOMElement), withAllFields(state)].map(exceptMocks),
                ]
              : []),
            ...[ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable].map(exceptMocks),
            state,
          ],
        }),
      ),
    );
  } catch (error) {
    throw state.refusal ?? misuse(`matchesSnapshot() cannot print this value: ${messageOf(error)}`, error);
  }
}

/** A mock has every member, and so passes for anything. */
function exceptMocks(plugin: PrettyFormat.NewPlugin): PrettyFormat.NewPlugin {
  return { ...plugin, test: (value: unknown) => !isMock(value) && plugin.test(value) };
}

/** Prints the objects of which the library alone would show too little. */
class WholeState implements PrettyFormat.NewPlugin {
  /** The library keeps only the message of what a plugin throws. */
  refusal: unknown;
  /** Copies of what an object holds as a built-in, which are the library's to print. */
  readonly #bare = new WeakSet<object>();

  test(value: unknown): boolean {
    return isObject(value) && !this.#bare.has(value) && !isPlainData(value);
  }

  readonly serialize: PrettyFormat.NewPlugin['serialize'] = (value: object, ...args) => {
    const [config, indentation, depth, refs, printer] = args;
    if (refs.includes(value)) return '[Circular]';
    const print = (part: unknown): string => printer(part, config, indentation, depth, [...refs, value]);
    try {
      const { name, core, fields } = value instanceof StandIn ? value.parts : partsOf(value);
      if (core?.isCopy && isObject(core.value)) this.#bare.add(core.value);
      const hasFields = Reflect.ownKeys(fields).length > 0;
      this.#bare.add(fields);
      return [name, core && print(core.value), (hasFields || !(core || name?.startsWith('['))) && print(fields)]
        .filter(Boolean)
        .join(' ');
    } catch (error) {
      if (errorKindOf(error) === 'misuse') this.refusal ??= error;
      throw error;
    }
  };
}
