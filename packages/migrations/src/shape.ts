import { didYouMean } from '@keelson/model';

/** Says what is wrong with a value, if anything. Files that people edit reach us without a type check. */
export type Shape = (value: unknown, path: string) => string | undefined;

/** A shape for every field of `T`, so that a field cannot be added to the type alone. */
export type Fields<T> = { readonly [Field in keyof T]-?: Shape };

function expecting(what: string, test: (value: unknown) => boolean): Shape {
  return (value, path) => (test(value) ? undefined : `${path} must be ${what}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const text = expecting('a string', (value) => typeof value === 'string');
export const number = expecting('a number', (value) => typeof value === 'number');
export const count = expecting('a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) > 0);
export const textOrNumber = expecting('a string or a number', (value) => ['string', 'number'].includes(typeof value));
export const textOrNull = expecting('a string or null', (value) => value === null || typeof value === 'string');
export const wholeNumber = expecting(
  "a whole number in a string, such as '1'",
  (value) => typeof value === 'string' && /^-?\d+$/.test(value),
);
export const optionalText = optional(text);
export const flag = optional(expecting('true or false', (value) => typeof value === 'boolean'));

export function oneOf(...choices: readonly string[]): Shape {
  return expecting(`one of '${choices.join("', '")}'`, (value) => choices.includes(value as string));
}

export function optional(shape: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : shape(value, path));
}

export function listOf(shape: Shape): Shape {
  return (value, path) =>
    Array.isArray(value)
      ? value.map((item, index) => shape(item, `${path}[${index}]`)).find(Boolean)
      : `${path} must be an array.`;
}

export function recordOf(shape: Shape): Shape {
  return (value, path) =>
    isRecord(value)
      ? Object.entries(value)
          .map(([key, item]) => shape(item, `${path}.${key}`))
          .find(Boolean)
      : `${path} must be an object.`;
}

export function objectOf(fields: Readonly<Record<string, Shape>>): Shape {
  return (value, path) => {
    if (!isRecord(value)) return `${path} must be an object.`;
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(fields, key));
    if (unknown !== undefined) return `${path} has no setting '${unknown}'.${didYouMean(unknown, Object.keys(fields))}`;
    return Object.entries(fields)
      .map(([key, shape]) => shape(value[key], `${path}.${key}`))
      .find(Boolean);
  };
}
