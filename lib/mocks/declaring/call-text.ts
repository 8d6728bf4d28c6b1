// Prints calls for messages, as in `mailer.send('ann')`, `config.debug`, `light.level = 5` or `event queue.done(1)`.

import { isObject } from '../../support/type-guards.js';
import { copyOfData } from '../../values/describing/copier.js';
import { show } from '../../values/printing/print.js';
import { type Access, type Call, describeMember, type Member } from './double-state.js';

const MAX_SHOWN_ARGUMENTS = 10;
/** An argument with more members than this is printed at once, instead of being copied. */
const MAX_COPIED_MEMBERS = 100;

export function describeAccess({ double, member }: Member, access: Access, args: readonly unknown[]): string {
  const name = describeMember(double, member);
  if (access === 'get') return name;
  if (access === 'set') return `${name} = ${show(args[0])}`;

  const shown = args.slice(0, MAX_SHOWN_ARGUMENTS).map((arg) => show(arg));
  if (args.length > MAX_SHOWN_ARGUMENTS) shown.push('…');
  const text = `${name}(${shown.join(', ')})`;
  return access === 'event' ? `event ${text}` : text;
}

/** Prints the call with its arguments as they are now. */
export function describeCall(call: Call): string {
  return describeAccess(call, call.access, call.args);
}

/**
 * Returns a function that prints the call as it was when it was first recorded, even if the subject changes an argument later.
 * Printing is slow and most calls never appear in a message, so the arguments are copied instead where that is possible.
 */
export function recordCall(call: Call): () => string {
  call.recordedText ??= createRecord(call);
  return call.recordedText;
}

function createRecord({ double, member, access, args }: Call): () => string {
  const copies = args.map(copyIfPlainData);
  let text: string | undefined;
  const print = (): string => {
    text ??= describeAccess({ double, member }, access, copies);
    return text;
  };

  const hasUncopiedObject = args.some((arg, index) => typeof arg === 'object' && arg !== null && arg === copies[index]);
  // An object that was not copied may change, so the text is made at once. `print` keeps it for later.
  if (hasUncopiedObject) print();
  return print;
}

function copyIfPlainData(arg: unknown): unknown {
  if (!isObject(arg)) return arg;
  const copiesByOriginal = copyOfData(arg, MAX_COPIED_MEMBERS);
  return copiesByOriginal?.get(arg) ?? arg;
}
