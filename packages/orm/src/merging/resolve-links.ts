import type { EntityType, ForeignKeyMetadata, Property } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { BodyIssues } from '../json/bodies/body-issues';
import type { LinkField } from '../json/bodies/body-shape';
import type { BodyPath, Draft, Link } from '../json/bodies/draft';
import { hasGeneratedKey, itemsIn, storedIn } from '../json/bodies/read-body';
import { identifierFor } from '../json/bodies/read-keys';
import { isSameValue } from '../json/values/read-value';
import { isAbsent, readMember } from '../mapping/member-access';
import type { ContextServices } from '../services/context-services';
import { RowLookups } from './row-lookups';
import { rowOf, type StoredAggregate } from './stored-aggregate';

/** Finds the rows that a body points at, by link or by foreign key, and reports those that this context cannot see. */
export class LinkResolver {
  readonly targets = new Map<Link, object>();
  readonly #lookups: RowLookups;

  constructor(
    private readonly services: ContextServices,
    private readonly aggregate: StoredAggregate,
    private readonly issues: BodyIssues,
  ) {
    this.#lookups = new RowLookups(services);
  }

  async resolve(drafts: readonly Draft[], options: OperationOptions): Promise<void> {
    for (const draft of drafts) {
      for (const [field, links] of draft.links) this.#askForLinks(draft, field, links);
      for (const foreignKey of rowOf(draft).shape.type?.foreignKeys ?? []) this.#askForPrincipal(draft, foreignKey);
      if (!draft.stored && draft.shape.type) this.#refuseTakenKey(draft, draft.shape.type);
    }
    await this.#lookups.read(options);
    for (const draft of drafts) for (const [field, links] of draft.links) this.#refuseDisagreement(draft, field, links);
  }

  #askForLinks(draft: Draft, field: LinkField, links: readonly Link[]): void {
    const identify = identifierFor(field.key);
    const held = itemsIn(field, storedIn(draft, field));
    const linked = new Map(held.map((entity) => [identify((part) => readMember(entity, part)), entity]));
    const { target } = field.member;
    for (const link of links) {
      const known = linked.get(identify((part) => link.key.get(part)));
      if (known) this.targets.set(link, known);
      else {
        this.#lookups.ask(target, link.key, ([found, other]) => {
          if (found && !other) this.targets.set(link, found);
          else this.#failMissing(draft, link.path, target);
        });
      }
    }
  }

  #askForPrincipal(draft: Draft, foreignKey: ForeignKeyMetadata): void {
    const changed = changedPart(draft, foreignKey);
    if (changed === undefined) return;
    const { properties, principal, principalKey } = foreignKey;
    const values = properties.map((part) => this.aggregate.valueIn(draft, part));
    if (values.includes(null)) return;
    const parts = principalKey.properties.map((part, at) => [part, values[at]] as const);
    this.#lookups.ask(principal, new Map(parts.filter(([, value]) => value !== undefined)), (found) => {
      if (found.length === 0) this.#failMissing(draft, [...draft.path, changed.name], principal);
    });
  }

  /** A key that the client chooses may be that of another parent's child. */
  #refuseTakenKey(draft: Draft, type: EntityType): void {
    const [first] = draft.shape.key;
    const parts = type.keys.find(({ properties }) => properties.includes(first as Property))?.properties;
    if (!parts || !draft.parent || type.ownership || hasGeneratedKey(draft.shape)) return;
    // Within a parent's own key, its children are all that can have it.
    if (draft.foreignKey?.properties.every((part) => parts.includes(part))) return;
    const key = new Map(parts.map((part) => [part, this.aggregate.valueIn(draft, part)]));
    if ([...key.values()].some(isAbsent)) return;
    this.#lookups.ask(type.rootType, key, (found) => {
      const message = `The ${type.name} with that key is not one of this ${draft.foreignKey?.principal.name}'s. Give a new one another key.`;
      if (found.length > 0) this.issues.add(type.name, draft.path, 'duplicate', message);
    });
  }

  /** A client may change either the reference or its foreign key, and leave the other as it got it. */
  #refuseDisagreement(draft: Draft, field: LinkField, [link]: readonly Link[]): void {
    const { foreignKey, displayName } = field.member;
    const changed = field.isCollection ? undefined : changedPart(draft, foreignKey);
    const target = link && this.targets.get(link);
    if (!changed || (link && !target) || (draft.stored && target === (storedIn(draft, field) ?? undefined))) return;
    const keyPart = foreignKey.principalKey.properties[foreignKey.properties.indexOf(changed)] as Property;
    const linked = target && this.services.tracker.currentValue(target, keyPart);
    if (isSameValue(changed, this.aggregate.valueIn(draft, changed), linked)) return;
    const message = `${changed.displayName} and ${displayName} name different rows. Leave one out.`;
    this.issues.add(draft.shape.name, [...draft.path, changed.name], 'value', message);
  }

  /** One sentence for a row that is missing and one that is hidden, so that it tells nothing of other tenants. */
  #failMissing({ shape }: Draft, path: BodyPath, { name }: EntityType): void {
    this.issues.add(shape.name, path, 'notFound', `There is no ${name} with that key.`);
  }
}

/** A part of the foreign key to which the body gives a new value. */
function changedPart(draft: Draft, { properties }: ForeignKeyMetadata): Property | undefined {
  for (const [field, value] of draft.values) {
    const member = field.member as Property;
    if (!properties.includes(member) || field.role === 'parent') continue;
    if (!isSameValue(member, value, storedIn(draft, field))) return member;
  }
  return undefined;
}
