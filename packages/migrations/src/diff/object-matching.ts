import { type SqlObject, sqlTokens } from '@keelson/model';
import { isRoutine, isView, nameKey, objectKey, type QualifiedName, qualifiedName } from '@keelson/schema';
import type { ModelMatch } from './match-models';
import { type Matched, matchBy, type Pair } from './matcher';

/** Which object of the old model is which in the new. */
export interface ObjectMatch extends Matched<SqlObject> {
  /** What an old table or partition is called in the new model. */
  readonly newNameOf: (old: QualifiedName) => QualifiedName;
}

export function matchObjects({ from, to, tables }: ModelMatch): ObjectMatch {
  const renames = new Map<string, QualifiedName>(tables.pairs.map((pair) => [nameKey(pair.from), pair.to]));
  const newNameOf = (old: QualifiedName): QualifiedName => {
    const { name, schema } = renames.get(nameKey(old)) ?? old;
    return qualifiedName(name, schema);
  };
  const [olds, news] = [from.schema.objects ?? [], to.schema.objects ?? []];
  const isOld = new Set(olds);
  const ownerOf = (object: SqlObject) => (object.on && isOld.has(object) ? newNameOf(object.on) : object.on);
  // Two partitions cannot hold the same rows, so one with the bounds of another is that one under a new name.
  const rowsOf = (object: SqlObject): string | undefined =>
    object.partition && `${nameKey(ownerOf(object) as QualifiedName)}\0${spelling(object.partition.bounds)}`;

  // Each round finds the partitions of those that the round before found renamed.
  for (let known = -1; ; ) {
    const matched = matchBy(olds, news, [
      (object) => objectKey(object, ownerOf(object)),
      rowsOf,
      (object) => (isView(object) ? nameKey(object) : undefined),
    ]);
    for (const pair of matched.pairs) if (pair.from.partition) renames.set(nameKey(pair.from), pair.to);
    if (matched.pairs.length <= known || !olds.some(({ partition }) => partition)) return { ...matched, newNameOf };
    known = matched.pairs.length;
  }
}

/** SQL without what makes no difference: space, comments, quotes and the case of words. */
export function spelling(sql: string | undefined, rename: (name: string) => string = (name) => name): string {
  return JSON.stringify(sqlTokens(sql ?? '').map(({ name }) => rename(name)));
}

/** A checkout may change the line ends within a function's body, and nothing else. */
export function isChanged({ from, to }: Pair<SqlObject>): boolean {
  return spelling(from.create.replaceAll('\r\n', '\n')) !== spelling(to.create.replaceAll('\r\n', '\n'));
}

/** The SQL that makes the old object the new one in place, where Postgres has a way. */
export function replacementOf({ from, to }: Pair<SqlObject>): string | undefined {
  if (to.replace !== undefined || !isRoutine(to)) return to.replace;
  return signatureOf(from) === signatureOf(to)
    ? to.create.replace(/^create\s+(?!or\s)/i, 'create or replace ')
    : undefined;
}

const AFTER_SIGNATURE =
  /^(?:language|as|return|begin|immutable|stable|volatile|strict|called|not|leakproof|security|external|parallel|cost|rows|support|set|window|transform)$/;

/** The arguments and the result, which `create or replace` cannot change. */
function signatureOf({ create }: SqlObject): string {
  const tokens = sqlTokens(create);
  const open = tokens.findIndex(({ text }) => text === '(');
  const end = tokens.findIndex(({ name, depth }, at) => at > open && depth === 0 && AFTER_SIGNATURE.test(name));
  return JSON.stringify(tokens.slice(open, end < 0 ? undefined : end).map(({ name }) => name));
}
