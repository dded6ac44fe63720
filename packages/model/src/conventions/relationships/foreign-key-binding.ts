import type { MemberDraft } from '../../drafts/member-draft';
import { addShadow, findProperty, requireProperties } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import { type KeyDraft, listMembers, sameMembers } from '../../drafts/type-draft';
import { didYouMean } from '../../errors/did-you-mean';
import { at, type Claim } from '../../precedence/claim';
import { canReference, describeType, isUntyped } from '../columns/value-kind';
import { coversPrimaryKey, type Match, matchForeignKey } from './foreign-key-discovery';
import { addShadowForeignKey } from './shadow-foreign-keys';

/** Gives relationships their foreign keys: named members first, then those found by name, then new shadows. */
export function bindForeignKeys(model: ModelDraft, ready: ReadonlyMap<RelationshipDraft, KeyDraft>): void {
  const unnamed: { relationship: RelationshipDraft; key: KeyDraft; match: Match | undefined }[] = [];
  for (const [relationship, key] of ready) {
    const claim = relationship.settings.winner('foreignKey');
    if (claim) bindNamed(model, relationship, key, claim);
    else unnamed.push({ relationship, key, match: discover(model, relationship, key) });
  }

  const byClass = new Set<RelationshipDraft>();
  for (const isByNavigation of [true, false]) {
    for (const { relationship, key, match } of unnamed) {
      if (match?.isByNavigation !== isByNavigation) continue;
      const rival = rivalFor(relationship, match.members);
      if (!rival) {
        bind(relationship, key, match.members, 'the names match');
        if (isByNavigation) continue;
        byClass.add(relationship);
        model.usesNameOf(
          relationship.principal.type,
          () => `the choice of ${match.members[0]?.displayName} as a foreign key`,
        );
      } else if (byClass.has(rival)) {
        model.report(
          `${listMembers(match.members)} of ${relationship.dependent.type.name} could be the foreign key from ${rival.displayName}, or from ${relationship.displayName}. Say which with @ForeignKey or hasForeignKey.`,
        );
      }
    }
  }
  for (const { relationship, key } of unnamed) {
    if (relationship.principalKey) continue;
    const shared = sharedPrimaryKey(relationship, key);
    if (shared) bind(relationship, key, shared, 'the dependent of a one-to-one shares its key');
    else
      bind(
        relationship,
        key,
        addShadowForeignKey(model, relationship, key.members),
        'no member matches, so it is a shadow',
      );
  }
}

function discover(model: ModelDraft, relationship: RelationshipDraft, key: KeyDraft): Match | undefined {
  const { dependent, principal, skipNavigation, isUnique } = relationship;
  if (!model.uses('foreignKeyDiscovery')) return undefined;
  const match = matchForeignKey(dependent.type, dependent.navigation ?? skipNavigation, principal.type, key.members);
  if (
    !match ||
    sameMembers(match.members, key.members) ||
    (!isUnique && coversPrimaryKey(dependent.type, match.members))
  )
    return undefined;
  if (match.hasRightTypes) return match;
  model.warn(
    'foreign-key-type-mismatch',
    `${dependent.type.displayName}${listMembers(match.members)} is named like the foreign key to ${principal.type.name}, but is ${match.members.map(describeType).join(', ')} where the key is ${key.members.map(describeType).join(', ')}, so a shadow member was made instead. Give it the key's type.`,
  );
  return undefined;
}

function rivalFor({ dependent }: RelationshipDraft, members: readonly MemberDraft[]): RelationshipDraft | undefined {
  const { host } = dependent.type;
  const relatives = host.base || host.derived.length > 0 ? [...host.lineage(), ...host.family()] : [host];
  return relatives.flatMap(({ foreignKeys }) => foreignKeys).find((other) => sameMembers(other.members, members));
}

/** As in EF Core, a dependent that was named without a foreign key uses its primary key, if that fits. */
function sharedPrimaryKey(
  { dependent, principal, settings }: RelationshipDraft,
  key: KeyDraft,
): readonly MemberDraft[] | undefined {
  if (dependent.type.base || dependent.type === principal.type) return undefined;
  if (!settings.winner('dependent') && !settings.winner('principal')) return undefined;
  const members = dependent.type.primaryKey?.members;
  const fits =
    members?.length === key.members.length &&
    key.members.every((member, i) => canReference(members[i] as MemberDraft, member));
  return fits ? members : undefined;
}

function bindNamed(
  model: ModelDraft,
  relationship: RelationshipDraft,
  key: KeyDraft,
  { value: names, origin }: Claim<readonly string[]>,
): void {
  const { type } = relationship.dependent;
  const subject = (): string => `The foreign key from ${relationship.displayName}${at(origin)}`;
  if (names.length !== key.members.length) {
    model.report(
      `${subject()} is (${names.join(', ')}), but the key of ${key.type.name} is ${listMembers(key.members)}. Give one member for each, in that order.`,
    );
    return;
  }
  for (const name of origin.source === 'annotation' ? [] : names) {
    if (findProperty(type, name, origin) || type.find(name) || type.findUnmapped(name)) continue;
    const similar = type.allMembers().find((member) => member.name.toLowerCase() === name.toLowerCase());
    const hint = didYouMean(
      name,
      type
        .allMembers()
        .flatMap((member) => (member.shape && member.isColumn && member.name !== 'id' ? member.name : [])),
    );
    if (hint)
      model.warn(
        'foreign-key-near-miss',
        `${subject()} names '${name}', which ${type.name} does not have, so it is a shadow.${hint}`,
      );
    if (!similar) addShadow(type, name, `the foreign key of ${relationship.displayName}`);
  }
  const members = requireProperties(model, type, names, 'A foreign key', origin);
  if (!members) return;
  members.forEach((member, index) => {
    const target = key.members[index] as MemberDraft;
    if (canReference(member, target)) return;
    model.report(
      `${subject()} has ${member.displayName}, which is ${describeType(member)}, but ${target.displayName} is ${describeType(target)}. Give them the same type.`,
    );
  });
  if (sameMembers(members, key.members) && type.root === key.type && type === relationship.principal.type) {
    model.report(
      `${subject()} is the key that it points to, so each row could only refer to itself. Name other members.`,
    );
    return;
  }
  bind(relationship, key, members);
}

function bind(relationship: RelationshipDraft, key: KeyDraft, members: readonly MemberDraft[], reason?: string): void {
  relationship.members = members;
  relationship.principalKey = key;
  relationship.dependent.type.host.foreignKeys.push(relationship);
  if (reason)
    relationship.settings.suggest(
      'foreignKey',
      members.map(({ name }) => name),
      reason,
    );
  members.forEach((member, index) => {
    const target = key.members[index] as MemberDraft;
    if (member === target) return;
    if (isUntyped(member) && (!member.shape || !reason)) {
      const { kind, class: valueClass, unmappable, enum: values } = target.declared;
      member.declared = { ...member.declared, kind, class: valueClass, unmappable, enum: values };
    }
    member.principal ??= target;
  });
}
