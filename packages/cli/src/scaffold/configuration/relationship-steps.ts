import { nameKey, type TableSchema } from '@keelson/schema';
import { type Join, type Link, membersFor, type Plan, type Relationship, sameList } from '../plan/plan';
import { classArgument, pick } from './assemble';
import type { Settings } from './settings';
import type { Step } from './step';

/** Spells out what no convention could find, or the conventions would refuse as ambiguous. */
export function declareRelationships(plan: Plan, settings: Settings): void {
  const pairOf = (a: { name: string }, b: { name: string }) => [a.name, b.name].sort().join();
  const links = new Map<string, number>();
  for (const pair of [
    ...plan.relationships.map(({ dependent, principal }) => pairOf(dependent, principal)),
    ...plan.joins.map(({ ends }) => pairOf(ends[0].principal, ends[1].principal)),
  ]) {
    links.set(pair, (links.get(pair) ?? 0) + 1);
  }

  for (const relationship of plan.relationships) {
    const { dependent, principal, key, isUnique, toPrincipal } = relationship;
    const isAmbiguous = links.get(pairOf(dependent, principal)) !== 1;
    const isPlain = sameList(membersFor(dependent, key.columns), [`${toPrincipal}Id`]);
    if (!isToPrimaryKey(relationship) || (isUnique && (isAmbiguous || !isPlain))) spellOut(relationship, settings);
    else if (isAmbiguous) settings.declare(key);
  }
  for (const join of plan.joins) {
    if (!join.ends.every(isToPrimaryKey)) spellOutJoin(join, settings);
    else if (links.get(pairOf(join.ends[0].principal, join.ends[1].principal)) !== 1) settings.declare(join.ends);
  }
}

export function spellOut(relationship: Relationship, settings: Settings): void {
  const { dependent, principal, key, isUnique } = relationship;
  const which = (end: typeof dependent) => (isUnique ? [classArgument(end)] : []);
  settings.add(key, 'hasForeignKey', ...which(dependent), ...pick(dependent, key.columns));
  if (isToPrimaryKey(relationship)) return;
  settings.add(key, 'hasPrincipalKey', ...which(principal), ...pick(principal, key.principalColumns));
}

export function spellOutJoin(join: Join, settings: Settings): void {
  settings.declare(join.ends);
  for (const end of join.ends) {
    settings.add(end.key, 'hasForeignKey', ...pick(join, end.key.columns));
    if (!isToPrimaryKey(end))
      settings.add(end.key, 'hasPrincipalKey', ...pick(end.principal, end.key.principalColumns));
  }
}

function isToPrimaryKey({ key, principal }: Link): boolean {
  return sameList(key.principalColumns, principal.table.primaryKey?.columns);
}

/** Each pair of navigations is found as one relationship, over the right members. */
export const matchRelationships: Step = (plan, trial, settings) => {
  for (const relationship of plan.relationships) {
    const { dependent, key, toPrincipal, toDependent, isUnique } = relationship;
    const member = trial.typeOf(dependent)?.members.get(toPrincipal);
    const found = member?.memberKind === 'navigation' && member.isOnDependent ? member.foreignKey : undefined;
    const members = found?.properties.map((property) => property.name);
    const isPaired = found?.toDependent?.name === toDependent && found?.isUnique === isUnique;
    if (!isPaired || !sameList(members, membersFor(dependent, key.columns))) spellOut(relationship, settings);
  }
  for (const join of plan.joins) if (!trial.typeOf(join)) settings.declare(join.ends);
};

/** A join table is left to the conventions if they give its columns, and the same foreign keys over them. */
export const matchJoins: Step = (plan, trial, settings) => {
  for (const join of plan.joins) {
    const found = trial.tableOf(join);
    const hasOwnIndexes = join.table.indexes.some(({ name }) => !found?.indexes.some((index) => index.name === name));
    if (!found || hasOwnIndexes || outline(found) !== outline(join.table)) spellOutJoin(join, settings);
  }
};

function outline({ columns, primaryKey, foreignKeys, indexes }: TableSchema): string {
  return [
    ...columns.map(({ name, type, collation, collationSchema, comment }, at) => [
      at,
      name,
      type,
      collation,
      collationSchema,
      comment,
    ]),
    ...foreignKeys.map((key) => [
      key.name,
      key.columns,
      nameKey(key.principal),
      key.onDelete,
      key.onUpdate,
      key.deferrable,
    ]),
    ...indexes.map((index) => Object.entries(index).sort()),
    [primaryKey?.name, primaryKey?.columns],
  ]
    .map((part) => JSON.stringify(part))
    .sort()
    .join();
}
