import { exactNumber, isHash } from '../../../data/cell.js';

export type Decimal = '.' | ',';
export type Reader = (cell: string) => unknown;

const GROUPED = {
  '.': /^[1-9]\d{0,2}(?:[, \u00a0\u202f']\d{3})+(?:\.\d+)?$/,
  ',': /^[1-9]\d{0,2}(?:[. \u00a0\u202f']\d{3})+(?:,\d+)?$/,
};

/** A number as programs write it, with that decimal mark. */
export function plainNumber(cell: string, decimal: Decimal): number | undefined {
  if (isHash(cell) || (decimal === ',' && cell.includes('.'))) return undefined;
  const pointed = decimal === ',' ? cell.replace(',', '.') : cell;
  return exactNumber(pointed) ?? exactNumber(pointed.replace(/^(-?)\./, '$10.'));
}

/** Also as people write it: with a plus, or with its thousands grouped. */
export function formattedNumber(cell: string, decimal: Decimal): number | undefined {
  const [sign, digits] = /^[-+−]/.test(cell) ? [cell.startsWith('+') ? '' : '-', cell.slice(1)] : ['', cell];
  const bare =
    digits.length < 40 && GROUPED[decimal].test(digits)
      ? digits.replace(/\D/g, (mark) => (mark === decimal ? mark : ''))
      : digits;
  return bare.startsWith('-') ? undefined : plainNumber(sign + bare, decimal);
}

/** Whether its only mark may as well group thousands, as in `1.500`. */
export function mayBeThousands(cell: string, mark: Decimal): boolean {
  return /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(cell) && cell.includes(mark);
}

/** Whether `mark` can only be its decimal mark. */
export function showsDecimal(cell: string, mark: Decimal): boolean {
  return cell.includes(mark) && !mayBeThousands(cell, mark) && formattedNumber(cell, mark) !== undefined;
}
