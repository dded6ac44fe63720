import type { QualifiedName } from '../database-schema';
import { nameKey } from '../names';
import type { Normalizer } from './normalizer';

/** What the comparisons within each table share. */
export interface DriftContext {
  readonly normalizer: Normalizer;
  readonly defaultSchema: string | undefined;
  /** False for an object that may be in the database without being in the model. */
  readonly isSurplus: (object: { readonly name: string }) => boolean;
}

/** The sentence for one setting of `subject` that differs. */
export function differs(subject: string, expected: string, live: string): string {
  return `${subject} ${live} in the database, but ${expected} in the model.`;
}

/** A phrase for `differs`, such as `has the default now()` or `has no default`. */
export function having(setting: string, value: string | undefined): string {
  return value ? `has the ${setting} ${value}` : `has no ${setting}`;
}

/** The sentence for each pair of phrases that differ. */
export function differing<T>(subject: string, expected: T, live: T, ...phrases: ((side: T) => string)[]): string[] {
  return phrases
    .filter((phrase) => phrase(expected) !== phrase(live))
    .map((phrase) => differs(subject, phrase(expected), phrase(live)));
}

export interface Comparison<T> {
  /** Opens a sentence, such as `Table "boats"`. */
  readonly subject: (object: T) => string;
  readonly compare: (expected: T, live: T, subject: string) => string[] | Promise<string[]>;
  /** Whether an object that only the database has is drift. */
  readonly isSurplus: (live: T) => boolean;
}

/** Pairs objects by name, and gives a sentence for each one that is missing, different or surplus. */
export async function compareByName<T extends QualifiedName>(
  expected: readonly T[],
  live: readonly T[],
  { subject, compare, isSurplus }: Comparison<T>,
): Promise<string[]> {
  const unmatched = new Map(live.map((object) => [nameKey(object), object]));
  const found: string[] = [];
  for (const object of expected) {
    const counterpart = unmatched.get(nameKey(object));
    unmatched.delete(nameKey(object));
    if (counterpart) found.push(...(await compare(object, counterpart, subject(object))));
    else found.push(`${subject(object)} is missing from the database.`);
  }
  const surplus = [...unmatched.values()].filter(isSurplus);
  return [...found, ...surplus.map((object) => `${subject(object)} is in the database, but not in the model.`)];
}
