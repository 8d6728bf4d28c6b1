import { isReference } from '../support/kinds.js';
import { className, show } from '../text/print.js';
import type { Difference } from './difference.js';

function pathText(path: readonly PropertyKey[]): string {
  const step = (key: PropertyKey): string =>
    typeof key === 'string' && /^#?[A-Za-z_$][\w$]*$/.test(key)
      ? `.${key}`
      : `[${typeof key === 'string' && /^\d+$/.test(key) ? key : show(key)}]`;
  return path.map(step).join('');
}

/** `argument 1 at .total is 3, not 4`. */
export function describeDifference(subject: string, { path, expected, actual, reason }: Difference): string {
  const place = path.length > 0 ? `${subject} at ${pathText(path)}` : subject;
  const [wanted, got] = [show(expected), show(actual)];
  if (reason === 'missing') return `${place} is missing, but should be ${wanted}`;
  if (reason === 'extra') return `${place} is ${got}, but should not be there`;
  if (reason === 'opaque' && isReference(actual)) {
    return `${place} is another ${className(actual)}, whose state cannot be read: give it equals() or getters, or match it with that()`;
  }
  if (wanted !== got) return `${place} is ${got}, not ${wanted}`;
  return `${place} prints as ${got}, but is ${reason === 'class' ? 'of another class' : 'not the same value'}`;
}
