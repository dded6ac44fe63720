import type { KeySchema } from '@keelson/schema';
import {
  columnsOf,
  type Join,
  type JoinEnd,
  membersFor,
  type Plan,
  type PlannedClass,
  type PlannedEntity,
  type Relationship,
  sameList,
} from '../plan/plan';
import type { Argument, Call, Chain, Configuration } from './calls';
import { databaseObjects } from './database-objects';
import { objectCalls, sqlArgument } from './object-calls';
import type { Settings } from './settings';

/** Arranges the settings as statements. Objects that are given as SQL sway no convention, so trials can do without most. */
export function assemble(plan: Plan, settings: Settings, { isFinal }: { readonly isFinal: boolean }): Configuration {
  const entities = new Map(plan.classes.map((planned) => [planned, entityChains(planned, settings)]));
  for (const relationship of plan.relationships) {
    if (settings.isDeclared(relationship.key))
      entities.get(relationship.dependent)?.push(relationshipChain(relationship, settings));
  }
  for (const join of plan.joins) {
    if (settings.isDeclared(join.ends)) entities.get(join.ends[0].principal)?.push(joinChain(join, settings));
  }
  for (const [{ objects, table }, chains] of isFinal ? entities : []) {
    // A view's definition is an argument of its `toView`.
    const own = objects.filter(({ declaration }) => declaration.declares !== 'view');
    chains.push(...own.flatMap((object) => objectCalls(object, table).map((call) => [call])));
  }
  return {
    conventions: settings.callsOf(plan).map((call) => [call]),
    database: databaseObjects(plan, isFinal),
    entities: new Map([...entities].filter(([, chains]) => chains.length > 0)),
  };
}

export function classArgument(planned: PlannedClass): Argument {
  return { kind: 'class', class: planned };
}

/** Picks the members behind some columns: with a selector on a class, and by name on a hidden join entity. */
export function pick(entity: PlannedEntity | PlannedClass, columns: readonly string[]): Argument[] {
  const members = membersFor(entity, columns);
  return 'navigations' in entity ? [{ kind: 'selector', of: entity, members }] : members;
}

function navigation(of: PlannedClass, name: string): Argument {
  return { kind: 'selector', of, members: [name] };
}

function entityChains(entity: PlannedEntity, settings: Settings): Chain[] {
  const { table } = entity;
  const declared = (subject: object, head: Call): Chain[] =>
    settings.isDeclared(subject) ? [[head, ...settings.callsOf(subject)]] : [];
  const key = (method: string) => (each: KeySchema) => declared(each, [method, ...pick(entity, each.columns)]);

  return [
    ...settings.callsOf(entity).map((call) => [call]),
    ...(table.primaryKey ? key('hasKey')(table.primaryKey) : []),
    ...table.alternateKeys.flatMap(key('hasAlternateKey')),
    ...table.uniqueConstraints.flatMap(key('hasUniqueConstraint')),
    ...[...entity.members].flatMap(([column, member]) => declared(member, ['property', ...pick(entity, [column])])),
    ...table.indexes.flatMap((index) => {
      const columns = columnsOf(index);
      const isAlone = table.indexes.every((other) => other === index || !sameList(columnsOf(other), columns));
      if (isAlone) return declared(index, ['hasIndex', ...pick(entity, columns)]);
      // Indexes over the same members are one index, unless each has a name.
      const members = 'navigations' in entity ? pick(entity, columns) : [membersFor(entity, columns)];
      return declared(index, ['hasIndex', ...members, index.name]);
    }),
    ...table.checks.map(
      ({ name, sql }): Chain => [['hasCheckConstraint', name, sqlArgument(`${table.name} ${name}`, sql)]],
    ),
  ];
}

function relationshipChain(relationship: Relationship, settings: Settings): Chain {
  const { dependent, principal, toPrincipal, toDependent, isUnique, key } = relationship;
  return [
    ['hasOne', navigation(dependent, toPrincipal)],
    [isUnique ? 'withOne' : 'withMany', ...(toDependent === undefined ? [] : [navigation(principal, toDependent)])],
    ...settings.callsOf(key),
  ];
}

function joinChain(join: Join, settings: Settings): Chain {
  const [own, other] = join.ends;
  const pair: Chain = [
    ['hasMany', navigation(own.principal, own.collection)],
    ['withMany', navigation(other.principal, other.collection)],
  ];
  const callback = (chains: readonly Chain[]): Argument => ({ kind: 'callback', parameter: 'join', chains });
  const chains = entityChains(join, settings);
  if (!settings.isDeclared(own.key)) return chains.length === 0 ? pair : [...pair, ['usingEntity', callback(chains)]];

  const end = ({ principal, key }: JoinEnd) =>
    callback([[['hasOne', classArgument(principal)], ['withMany'], ...settings.callsOf(key)]]);
  return [...pair, ['usingEntity', join.name, end(other), end(own), callback(chains)]];
}
