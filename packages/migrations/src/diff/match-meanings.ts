import { type ColumnSchema, nameKey, type TableSchema } from '@keelson/schema';
import { displayName } from '../operations/operation';
import { type Meaning, meaningKey } from '../snapshot/meanings';
import type { StoredModel } from '../snapshot/stored-model';
import { enumOf } from '../sql/declared-types';
import type { ContentMatch, DocumentMatch } from './match-contents';
import { type Matched, type Matcher, type Pair, reversed } from './matcher';

export interface Member {
  readonly name: string;
  readonly value: string | number;
}

/** One side of a place that holds values: a column, or a member of the JSON in one. */
export interface Place {
  readonly table: TableSchema;
  readonly column: ColumnSchema;
  /** The keys that lead to the values in a JSON column, with `null` for every element of an array. */
  readonly keys: readonly (string | null)[] | undefined;
  readonly meaning: Meaning | undefined;
  /** The labels of the column's Postgres enum. */
  readonly labels: readonly string[] | undefined;
}

export interface MeaningMatch extends Pair<Place> {
  /** For messages and flags, such as `bills.status` or `users.home.kind`. */
  readonly subject: string;
  /** Empty unless both sides have an enum. */
  readonly members: Matched<Member>;
  /** The labels of a Postgres enum that stays, which are renamed in place. */
  readonly labels: readonly Pair<string>[];
  /** Whether it was agreed that the stored values follow their members. */
  readonly converts: boolean;
}

interface Tables extends Pair<TableSchema> {
  readonly columns: Matched<ColumnSchema>;
  readonly contents: ContentMatch;
}

type Enums = readonly (Pair<{ readonly labels: readonly string[] }> & { readonly labels: Matched<string> })[];

/** The places that stay, and of whose values either model says more than the schema does. */
export function matchMeanings(
  models: Pair<StoredModel>,
  tables: readonly Tables[],
  enums: Enums,
  matcher: Matcher,
): MeaningMatch[] {
  const known = (model: StoredModel) => new Map(model.meanings?.map((each) => [meaningKey(each), each]));
  const meanings = { from: known(models.from), to: known(models.to) };
  return tables.flatMap((table) =>
    table.columns.pairs.flatMap((column) => {
      const document = table.contents.documents.find(({ via }) => via.to === column.to.name);
      const routes = document ? routesIn(document) : [{ from: undefined, to: undefined }];
      const type = enums.find(({ from }) => from === enumOf(column.from.type, models.from.schema.enums));
      const stays = type !== undefined && type.to === enumOf(column.to.type, models.to.schema.enums);
      return routes.flatMap((route) => {
        const [from, to] = (['from', 'to'] as const).map((side): Place => {
          const meaning = meanings[side].get(
            meaningKey({ table: table[side], column: column[side].name, path: route[side]?.path }),
          );
          const keys =
            meaning?.type === undefined
              ? undefined
              : [...(route[side]?.keys ?? []), ...(meaning.type.endsWith('[]') ? [null] : [])];
          const labels = enumOf(column[side].type, models[side].schema.enums)?.labels;
          return { table: table[side], column: column[side], keys, meaning, labels };
        }) as [Place, Place];
        if (!from.meaning && (!to.meaning || models.from.isPartial)) return [];
        // Format 1 also lists the numbers of discriminators and computed columns, which need no care.
        if (models.from.isPartial && !to.meaning && column.from.type === column.to.type) return [];
        return matchPlace({ from, to }, route.to?.path ?? [], stays ? type.labels.pairs : [], matcher);
      });
    }),
  );
}

interface Route {
  readonly path: readonly string[];
  readonly keys: readonly (string | null)[];
}

/** The way to each plain member that stays. Where a level stops or starts being a list, that is the loss to report. */
function routesIn(level: DocumentMatch): Pair<Route>[] {
  if (!level.from.isCollection !== !level.to.isCollection) return [];
  return level.members.pairs.flatMap((member) => {
    const nested = level.nested.find(({ via }) => via.to === member.to.key);
    if (!nested && (member.from.shape || member.to.shape)) return [];
    const end = { path: [], keys: [] };
    return (nested ? routesIn(nested) : [{ from: end, to: end }]).map((rest) => {
      const through = (side: 'from' | 'to'): Route => ({
        path: [member[side].name, ...rest[side].path],
        keys: [...(level.to.isCollection ? [null] : []), member[side].key, ...rest[side].keys],
      });
      return { from: through('from'), to: through('to') };
    });
  });
}

function matchPlace(
  { from, to }: Pair<Place>,
  path: readonly string[],
  labels: readonly Pair<string>[],
  matcher: Matcher,
): MeaningMatch {
  const subject = [displayName(to.table), to.column.name, ...path].join('.');
  const subjects = [subject, [to.table.entity, to.column.member, ...path].join('.')];
  const [olds, news] = [from, to].map(({ meaning }) =>
    from.meaning?.members && to.meaning?.members
      ? Object.entries(meaning?.members ?? {}).map(([name, value]) => ({ name, value }))
      : [],
  ) as [Member[], Member[]];
  const current = (member: Member): string | number =>
    olds.includes(member) ? relabelled(member, labels) : member.value;
  // A text says what it is under any name. A number says nothing, unless a union has no other name for it.
  const hasNoNames = [olds, news].some((side) => side.every(({ name, value }) => name === String(value)));
  const members = matcher.match(olds, news, {
    kind: 'enum member',
    identities: [
      ({ name }) => name,
      (member) => (hasNoNames || typeof member.value === 'string' ? JSON.stringify(current(member)) : undefined),
    ],
    names: ({ name }) => [`${subject}.${name}`, `${subjects[1]}.${name}`],
    shortNames: ({ name }) => [name],
    // The question about the Postgres enum's label is the same one.
    isDisposable: () => labels.length > 0,
  });
  const match = { from, to, subject, members, labels, converts: false };
  const moves = movesOf(match);
  const isAgreed = moves.length > 0 && matcher.converts([...subjects, path.at(-1) ?? to.column.name]);
  return { ...match, converts: isAgreed || moves.some((pair) => pair.from.name !== pair.to.name) };
}

/** An old member's value, once the labels of its Postgres enum have their new names. */
export function relabelled({ value }: Member, labels: readonly Pair<string>[]): string | number {
  return labels.find((label) => label.from === value)?.to ?? value;
}

/** The members that stay, and are now stored as something else. */
export function movesOf({ members, labels, from, to }: MeaningMatch): Pair<Member>[] {
  const stored = (value: string | number): string => (from.keys || to.keys ? JSON.stringify(value) : String(value));
  return members.pairs.filter((pair) => stored(relabelled(pair.from, labels)) !== stored(pair.to.value));
}

export function meaningOfColumn(
  meanings: readonly MeaningMatch[],
  table: TableSchema,
  column: ColumnSchema,
): MeaningMatch[] {
  return meanings.filter(({ to }) => to.column.name === column.name && nameKey(to.table) === nameKey(table));
}

export function reversedMeaning({ from, to, members, labels, ...rest }: MeaningMatch): MeaningMatch {
  return {
    ...rest,
    from: to,
    to: from,
    members: reversed(members),
    labels: labels.map((each) => ({ from: each.to, to: each.from })),
  };
}
