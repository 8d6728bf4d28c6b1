import { lacking } from '../../context/patches.js';

/** `target`, with private members that there is no doing without. `purpose` completes "needs it to …". */
export function essential<Members>(
  target: object,
  members: readonly (keyof Members & string)[],
  purpose: string,
): Members {
  const missing = members.find((member) => (target as Members)[member] === undefined);
  if (missing !== undefined) throw lacking(missing, purpose);
  return target as Members;
}
