import type { JoinConfiguration } from '../../configuration/type-configuration';
import type { ModelDraft } from '../../drafts/model-draft';
import type { End, Pairing, RelationshipDraft } from '../../drafts/relationship-draft';
import { TypeDraft } from '../../drafts/type-draft';
import type { EntityClass } from '../../metadata/value-type';
import { compareNames } from '../../naming/identifiers';
import { mapMembers } from '../members/member-discovery';
import { describeTableNamedAfterClass } from '../names/table-names';
import { addRelationship } from './add-relationship';
import { pairFluently } from './fluent-pairing';

/** Gives each many-to-many a join entity, with a relationship to either end. */
export function addManyToMany(model: ModelDraft, pairings: readonly Pairing[]): void {
  const names = new Set(model.types.map(({ name }) => name));
  const byDependent = new Map<TypeDraft, RelationshipDraft[]>();
  const register = (relationship: RelationshipDraft): void => {
    const { type } = relationship.dependent;
    byDependent.set(type, [...(byDependent.get(type) ?? []), relationship]);
  };
  model.relationships.forEach(register);
  const users = new Map<unknown, string>();

  // Sorted, so that which of two joins gets a numbered name does not depend on the order of calls.
  const described = pairings.map((pairing) => ({ pairing, description: describe(pairing) }));
  for (const { pairing, description } of described.sort((a, b) => compareNames(a.description, b.description))) {
    const calls = pairing.configurations.flatMap(({ join }) => join ?? []);
    const entity = calls.find((call) => call.entity !== undefined)?.entity;
    if (typeof entity === 'string' && users.has(entity)) {
      model.report(
        `${entity} joins both ${users.get(entity)} and ${description}, so a row could not say which link it is. Give each its own name.`,
      );
      continue;
    }
    users.set(entity, description);

    const join =
      typeof entity === 'function'
        ? joinOfClass(model, entity, calls)
        : addHiddenJoin(model, pairing, entity, calls, names);
    // Its class serves another relationship too, so the next draft has a type for each.
    if (join?.joins) continue;
    if (!join) {
      model.report(`The join class of ${description} is not mapped. Map it, or leave it out of usingEntity.`);
      continue;
    }
    join.joinedNavigations = description;
    if (!join.shape) for (const own of pairFluently(model, [join], new Map())) register(addRelationship(model, own));
    linkEnds(model, pairing, join, byDependent.get(join) ?? []);
  }
}

function describe({ ends }: Pairing): string {
  return ends
    .map(({ type, navigation }) => navigation?.displayName ?? type.name)
    .sort()
    .join(' with ');
}

function joinOfClass(
  model: ModelDraft,
  joinClass: EntityClass,
  calls: readonly JoinConfiguration[],
): TypeDraft | undefined {
  const own = calls.flatMap(({ entity, configuration }) => (entity === joinClass ? configuration : []));
  model.joinUses.set(joinClass, [...(model.joinUses.get(joinClass) ?? []), own]);
  return (
    model.entities.get(joinClass) ?? model.types.find(({ joinCalls }) => joinCalls?.some((call) => own.includes(call)))
  );
}

function addHiddenJoin(
  model: ModelDraft,
  { ends }: Pairing,
  given: string | undefined,
  calls: readonly JoinConfiguration[],
  names: Set<string>,
): TypeDraft {
  const named = calls.map(({ configuration }) => configuration.settings.get('name')).find(Boolean);
  const wanted =
    named ??
    given ??
    ends
      .map(({ type }) => type.name)
      .sort(compareNames)
      .join('');
  let name = wanted;
  for (let number = 1; given === undefined && names.has(name); number++) name = wanted + number;
  names.add(name);

  const join = new TypeDraft(name, undefined);
  join.configurations.push(...calls.map(({ configuration }) => configuration));
  for (const { settings } of join.configurations) join.settings.absorb(settings);
  if (given !== undefined) join.settings.suggest('table', given, 'the name given to usingEntity');
  else if (named === undefined) {
    for (const { type } of ends) model.usesNameOf(type, () => describeTableNamedAfterClass(join));
  }
  model.types.push(join);
  mapMembers(model, join);
  return join;
}

function linkEnds(model: ModelDraft, pairing: Pairing, join: TypeDraft, existing: readonly RelationshipDraft[]): void {
  const [first, second] = pairing.ends;
  const call = pairing.configurations.find((configuration) => configuration.join?.ends.length);
  const spelledOut = (call?.join?.ends ?? []).flatMap((end) =>
    existing.filter(({ configurations }) => configurations.includes(end)),
  );
  // They come as the one to the call's target, then the one to its source.
  if (call?.navigation === first.navigation?.name) spelledOut.reverse();
  const taken: RelationshipDraft[] = [];

  const link = (end: End, other: End): RelationshipDraft => {
    const fits = (relationship: RelationshipDraft): boolean =>
      !taken.includes(relationship) && end.type.lineage().includes(relationship.principal.type);
    const candidates = existing.filter(fits);
    let relationship = spelledOut.find(fits);
    if (!relationship && candidates.length > 1) {
      model.report(
        `${join.name} has several relationships to ${end.type.name}, and any could serve ${describe(pairing)}. Give both to usingEntity(${join.name}, (join) => join.hasOne(…).withMany(), …).`,
      );
    }
    relationship ??=
      candidates[0] ??
      addRelationship(model, {
        ends: [
          { type: join, navigation: undefined, hasMany: false },
          { type: end.type, navigation: undefined, hasMany: true },
        ],
        configurations: [],
      });
    relationship.skipNavigation = other.navigation;
    relationship.settings.suggest('required', true, 'a link needs both of its ends');
    if (end.navigation) end.navigation.relationship = relationship;
    taken.push(relationship);
    return relationship;
  };
  join.joins = [link(first, second), link(second, first)];
}
