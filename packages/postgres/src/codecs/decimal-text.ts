/** A finite decimal number as `digits` × 10^`exponent`, with no zero at either end of `digits`. Zero has no digits. */
export interface DecimalParts {
  readonly isNegative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

const decimalForm = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** Whether the text is a finite decimal number. */
export function isDecimal(text: string): boolean {
  return decimalForm.test(text);
}

/** Gives `undefined` for text that is not a finite decimal number. */
export function parseDecimal(text: string): DecimalParts | undefined {
  const match = decimalForm.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', power = '0'] = match;
  const padded = (whole + fraction).replace(/^0+/, '');
  let end = padded.length;
  while (padded[end - 1] === '0') end--;
  if (end === 0) return { isNegative: false, digits: '', exponent: 0 };
  const exponent = Number(power) - fraction.length + padded.length - end;
  return { isNegative: sign === '-', digits: padded.slice(0, end), exponent };
}

/** The number that prints as this same decimal, or `undefined` if there is none. */
export function exactNumber(text: string): number | undefined {
  const number = Number(text);
  // A double keeps any 15 digits.
  if (text.length <= 15 && number !== 0 && Math.abs(number) > 1e-300 && Math.abs(number) < 1e300) return number;
  const [stored, printed] = [parseDecimal(text), parseDecimal(String(number))];
  return stored && stored.digits === printed?.digits && stored.exponent === printed.exponent ? number : undefined;
}

/** The whole number that this text means, such as 12 for `12.00`, or `undefined`. */
export function exactBigInt(text: string): bigint | undefined {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  const parts = parseDecimal(text);
  // The limit is that of Postgres's `numeric`.
  if (!parts || parts.exponent < 0 || parts.exponent > 131_072) return undefined;
  return BigInt(`${parts.isNegative ? '-' : ''}${parts.digits || '0'}${'0'.repeat(parts.exponent)}`);
}
