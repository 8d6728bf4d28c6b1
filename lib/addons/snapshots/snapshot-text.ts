// Prints a value for a snapshot. Stored snapshots depend on every character of this text.
//
// There are two forms. New snapshots have the full form. The brief form lacks what full-form-plugins.ts adds, such as the
// calls of a double. Earlier releases stored the brief form, and those entries must go on matching.

import type * as PrettyFormat from '@vitest/pretty-format';
import { withoutCountingCalls } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';
import { isMock } from '../../values/describing/doubles.js';
import { messageOf } from '../../values/printing/error-text.js';
import { asStoredText } from '../../values/printing/forms.js';
import { callsPlugin, errorAndUrlPlugin, lazySeqPlugin, xmlElementPlugin } from './full-form-plugins.js';
import { ObjectPlugin } from './object-plugin.js';

const prettyFormat = lazyModule<typeof PrettyFormat>('./packages/@vitest/pretty-format.cjs');

type Form = 'full' | 'brief';

/** Throws if some of the value's state cannot be read, since two different values would then match. */
export function snapshotText(value: unknown, form: Form): string {
  const { format } = prettyFormat();
  const objectPlugin = new ObjectPlugin();
  try {
    const options = {
      // `toJSON()` may leave fields out.
      callToJSON: false,
      // In a list, a quote that is not escaped could look like the end of an item.
      escapeString: typeof value !== 'string',
      maxOutputLength: Infinity,
      printBasicPrototype: false,
      plugins: pluginsFor(form, objectPlugin),
    };
    const print = (): string => asStoredText(() => format(value, options));
    return excludedFromTimeout(() => withoutCountingCalls(print));
  } catch (error) {
    throw objectPlugin.firstMisuse ?? misuse(`matchesSnapshot() cannot print this value: ${messageOf(error)}`, error);
  }
}

/** Returns `undefined` if the value cannot be printed. */
export function trySnapshotText(value: unknown, form: Form): string | undefined {
  return tryOr(() => snapshotText(value, form), undefined);
}

/** Whether the value prints as the stored text, in either form. */
export function printsAs(value: unknown, storedText: string | undefined): boolean {
  if (storedText === undefined) return false;
  return trySnapshotText(value, 'full') === storedText || trySnapshotText(value, 'brief') === storedText;
}

/** pretty-format uses the first plugin whose `test` accepts a value. */
function pluginsFor(form: Form, objectPlugin: ObjectPlugin): PrettyFormat.NewPlugin[] {
  const { DOMCollection, DOMElement, Immutable, ReactElement, ReactTestComponent } = prettyFormat().plugins;
  const libraryPlugins = [ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable];
  const briefPlugins = [...libraryPlugins.map(exceptMocks), objectPlugin];
  if (form === 'brief') return briefPlugins;
  return [
    callsPlugin(objectPlugin),
    exceptMocks(lazySeqPlugin(Immutable)),
    exceptMocks(xmlElementPlugin(DOMElement)),
    exceptMocks(errorAndUrlPlugin(objectPlugin)),
    ...briefPlugins,
  ];
}

/** A mock has every member, so a plugin that recognises values by their members would accept any mock. */
function exceptMocks(plugin: PrettyFormat.NewPlugin): PrettyFormat.NewPlugin {
  return { ...plugin, test: (value: unknown) => !isMock(value) && plugin.test(value) };
}
