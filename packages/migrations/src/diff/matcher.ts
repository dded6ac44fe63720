import { groupBy } from '@keelson/model';

export interface Pair<T> {
  readonly from: T;
  readonly to: T;
}

/** What became of each thing of one kind. */
export interface Matched<T, P extends Pair<T> = Pair<T>> {
  readonly pairs: readonly P[];
  readonly dropped: readonly T[];
  readonly added: readonly T[];
}

/** Says that the thing called `from` in the old model is the one called `to` in the new. */
export interface Rename {
  readonly from: string;
  readonly to: string;
}

/** Something is gone and others are new, and only a person can tell whether it was renamed. */
export interface RenameQuestion {
  readonly kind: 'table' | 'column' | 'sequence' | 'enum label' | 'enum member' | 'class' | 'JSON member';
  readonly from: string;
  readonly candidates: readonly string[];
}

export interface MatchRules<T> {
  readonly kind: RenameQuestion['kind'];
  /** Ways to know a thing again, surest first. One counts only where it fits one thing on each side. */
  readonly identities: readonly ((item: T) => string | undefined)[];
  /** What a rename may call it. The first is what questions call it. */
  readonly names: (item: T) => readonly [string, ...string[]];
  /** Names that many things may share, and that count only between a thing that is gone and one that is new. */
  readonly shortNames?: (item: T) => readonly string[];
  /** Whether it holds nothing that a wrong answer could lose. */
  readonly isDisposable?: (item: T) => boolean;
}

/** Pairs old things with new ones, and collects what it cannot settle. */
export class Matcher {
  readonly questions: RenameQuestion[] = [];
  readonly #renames: readonly Rename[];
  readonly #used = new Set<Rename>();
  readonly #conversions: readonly string[];
  readonly #converted = new Set<string>();

  constructor(renames: readonly Rename[], conversions: readonly string[] = []) {
    this.#renames = renames;
    this.#conversions = conversions;
  }

  get unusedConversions(): string[] {
    return this.#conversions.filter((name) => !this.#converted.has(name));
  }

  /** Whether a person has agreed to converting the values in the place that has these names. */
  converts(names: readonly string[]): boolean {
    const agreed = this.#conversions.filter((name) => names.includes(name));
    for (const name of agreed) this.#converted.add(name);
    return agreed.length > 0;
  }

  get unusedRenames(): Rename[] {
    return this.#renames.filter((rename) => !this.#used.has(rename));
  }

  match<T>(olds: readonly T[], news: readonly T[], rules: MatchRules<T>): Matched<T> {
    const unaided = matchBy(olds, news, rules.identities);
    const told: Pair<T>[] = [];
    for (const rename of this.#renames) {
      const fits = (item: T, name: string): boolean =>
        [...rules.names(item), ...(rules.shortNames?.(item) ?? [])].includes(name);
      // Saying what was known anyway is no mistake.
      if (unaided.pairs.some(({ from, to }) => fits(from, rename.from) && fits(to, rename.to))) this.#used.add(rename);
      const pair = this.#named(rename, olds, news, unaided, rules);
      if (!pair || told.some(({ from, to }) => from === pair.from || to === pair.to)) continue;
      told.push(pair);
      this.#used.add(rename);
    }
    const matched = told.length === 0 ? unaided : matchBy(olds, news, rules.identities, told);

    const namesOf = (items: readonly T[]): string[] =>
      items.filter((item) => !rules.isDisposable?.(item)).map((item) => rules.names(item)[0]);
    const candidates = namesOf(matched.added);
    if (candidates.length > 0) {
      this.questions.push(...namesOf(matched.dropped).map((from) => ({ kind: rules.kind, from, candidates })));
    }
    return matched;
  }

  #named<T>(
    rename: Rename,
    olds: readonly T[],
    news: readonly T[],
    unaided: Matched<T>,
    { names, shortNames }: MatchRules<T>,
  ): Pair<T> | undefined {
    const find = (items: readonly T[], name: string, orShort: boolean): T | undefined =>
      items.find((item) => names(item)[0] === name) ??
      only(items.filter((item) => names(item).includes(name) || (orShort && shortNames?.(item).includes(name))));

    const [gone, fresh] = [find(unaided.dropped, rename.from, true), find(unaided.added, rename.to, true)];
    if (gone !== undefined && fresh !== undefined) return { from: gone, to: fresh };
    // A full name may overrule a match, as in a swap, but not pair two things that both plainly stay.
    const [from, to] = [find(olds, rename.from, false), find(news, rename.to, true)];
    if (from === undefined || to === undefined) return undefined;
    const isFreed = this.#renames.some((other) => names(to).includes(other.from));
    return isFreed || unaided.dropped.includes(from) || unaided.added.includes(to) ? { from, to } : undefined;
  }
}

/** Pairs things by each identity in turn, starting from the pairs that are already `settled`. */
export function matchBy<T>(
  olds: readonly T[],
  news: readonly T[],
  identities: MatchRules<T>['identities'],
  settled: readonly Pair<T>[] = [],
): Matched<T> {
  const origins = new Map(settled.map(({ from, to }) => [to, from]));
  const rest = (): [T[], T[]] => {
    const taken = new Set(origins.values());
    return [olds.filter((item) => !taken.has(item)), news.filter((item) => !origins.has(item))];
  };
  for (const identity of identities) {
    const [left, right] = rest();
    const before = groupBy(left, identity);
    for (const [key, after] of groupBy(right, identity)) {
      const [from, to] = [only(before.get(key) ?? []), only(after)];
      if (key !== undefined && from !== undefined && to !== undefined) origins.set(to, from);
    }
  }
  const [dropped, added] = rest();
  const pairs = news.filter((to) => origins.has(to)).map((to) => ({ from: origins.get(to) as T, to }));
  return { pairs, dropped, added };
}

/** The same matches, for the way back. */
export function reversed<T>({ pairs, dropped, added }: Matched<T>): Matched<T> {
  return { pairs: pairs.map(({ from, to }) => ({ from: to, to: from })), dropped: added, added: dropped };
}

function only<T>(items: readonly T[]): T | undefined {
  return items.length === 1 ? items[0] : undefined;
}
