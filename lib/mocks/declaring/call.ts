import { isObject } from '../../support/type-guards.js';
import { copyOfData } from '../../values/describing/copier.js';
import { show } from '../../values/printing/print.js';
import { type Access, type Call, describeMember, type DoubleState } from './double-state.js';

const SHOWN_ARGUMENTS = 10;

export function describeAccess(
  double: DoubleState,
  member: PropertyKey,
  access: Access,
  args: readonly unknown[],
): string {
  const target = describeMember(double, member);
  if (access === 'get') return target;
  if (access === 'set') return `${target} = ${show(args[0])}`;
  const shown = args.slice(0, SHOWN_ARGUMENTS).map((arg) => show(arg));
  return `${target}(${shown.join(', ')}${args.length > SHOWN_ARGUMENTS ? ', …' : ''})`;
}

/** The call as text. The subject may change an argument later, so what a copy would not hold is printed now. */
export function recordCall({ double, member, access, args }: Call): () => string {
  let text: string | undefined;
  const kept = args.map((arg) => (isObject(arg) && copyOfData(arg, 100)?.get(arg)) || arg);
  const describe = (): string => (text ??= describeAccess(double, member, access, kept));
  if (args.some((arg, index) => typeof arg === 'object' && arg !== null && arg === kept[index])) describe();
  return describe;
}
