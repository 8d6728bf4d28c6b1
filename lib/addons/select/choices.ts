import { fileURLToPath } from 'node:url';
import type { Options } from '../../mocha/mocha-types.js';
import { checkedOption, type Form, type OptionName } from '../../mocha/run/options.js';
import { misuse } from '../../model/errors.js';
import { exists, realPath } from '../../support/files/file-work.js';

/** What `--at` names. */
export interface Place {
  readonly text: string;
  readonly file: string;
  readonly line: number;
  readonly row: number | undefined;
}

/** The options that choose and order tests. */
export interface Choices {
  readonly at: Place | undefined;
  readonly rerun: boolean;
  readonly sequence: 'failed-first' | 'random' | undefined;
  readonly seed: number | undefined;
  readonly repeat: number | undefined;
}

const PLACE = /^(.+?):([1-9]\d*)(?::\d+)?(?:#(\d+))?$/;
const FORMS = {
  at: [PLACE, '--at=FILE:LINE or --at=FILE:LINE#ROW, such as --at=test/cart.spec.ts:12#0'],
  rerun: [/^failed$/, '--rerun=failed'],
  sequence: [/^(?:failed-first|random)$/, '--sequence=failed-first or --sequence=random'],
  seed: [/^-?\d{1,15}$/, 'a whole number, such as --seed=42'],
  repeat: [/^[1-9]\d{0,8}$/, 'a whole number from 1, such as --repeat=20'],
} as const satisfies Partial<Record<OptionName, Form>>;

/** `undefined` if none is given. A bad value is thrown. */
export function choicesIn(options: Options | undefined): Choices | undefined {
  const forms = Object.entries(FORMS) as [keyof typeof FORMS, Form][];
  const [at, rerun, sequence, seed, repeat] = forms.map(([name, form]) => checkedOption(name, options, form));
  if (!(at ?? rerun ?? sequence ?? seed ?? repeat)) return undefined;
  return {
    at: at === undefined ? undefined : placeOf(at),
    rerun: rerun !== undefined,
    sequence: sequence as Choices['sequence'],
    seed: seed === undefined ? undefined : Number(seed),
    repeat: repeat === undefined ? undefined : Number(repeat),
  };
}

function placeOf(text: string): Place {
  const [, given = '', line, row] = PLACE.exec(text) ?? [];
  const file = given.startsWith('file:') ? fileURLToPath(given) : given;
  if (!exists(file)) throw misuse(`--at names ${file}, which does not exist. Write ${FORMS.at[1]}.`);
  return { text, file: realPath(file), line: Number(line), row: row === undefined ? undefined : Number(row) };
}
