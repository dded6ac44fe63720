import type { MemberDraft } from '../drafts/member-draft';
import type { RelationshipDraft } from '../drafts/relationship-draft';
import type { IndexDraft, KeyDraft, TypeDraft } from '../drafts/type-draft';
import type { EntityType } from '../metadata/entity-type';
import { DeleteBehavior, type ForeignKeyMetadata, type IndexMetadata, type KeyMetadata } from '../metadata/keys';
import type {
  Construction,
  EntityMember,
  NavigationMetadata,
  OwnedValue,
  Property,
  SkipNavigation,
} from '../metadata/members';
import { constructionOf, memberOf, propertyOf } from './freeze-members';

/**
 * Makes the one metadata object of each draft. They refer to each other in cycles, so each starts empty and
 * is filled from a queue, which also keeps a long chain of entities off the stack.
 */
export class MetadataGraph {
  private readonly made = new Map<object, object>();
  private readonly unfilled: (() => void)[] = [];

  constructor(private readonly describeType: (type: TypeDraft) => EntityType) {}

  type(draft: TypeDraft): EntityType {
    return this.node(draft, () => this.describeType(draft));
  }

  property(draft: MemberDraft): Property {
    let property = this.made.get(draft) as Property | undefined;
    if (!property) {
      property = propertyOf(draft, this.type(draft.type.host), this.holder(draft));
      this.made.set(draft, property);
    }
    return property;
  }

  properties(drafts: readonly MemberDraft[]): readonly Property[] {
    return Object.freeze(drafts.map((draft) => this.property(draft)));
  }

  members(drafts: readonly MemberDraft[]): ReadonlyMap<string, EntityMember> {
    const members = new Map<string, EntityMember>();
    for (let i = 0; i < drafts.length; i++) {
      const draft = drafts[i] as MemberDraft;
      members.set(draft.name, this.member(draft));
    }
    return members;
  }

  member(draft: MemberDraft): EntityMember {
    if (draft.isColumn) return this.property(draft);
    return this.node(draft, () => {
      const common = memberOf(draft, this.type(draft.type.host), this.holder(draft));
      const target = draft.target as TypeDraft;
      if (target.storage !== 'inline')
        return Object.assign(common, draft.isSkipNavigation ? this.skip(draft) : this.navigation(draft));
      const construction = constructionOf(target) as Construction;
      return {
        ...common,
        memberKind: 'owned',
        construction,
        isRequired: draft.isRequired,
        members: this.members(target.allMembers()),
      };
    });
  }

  key(draft: KeyDraft): KeyMetadata {
    return this.node(draft, () => ({
      ...this.onMembers(draft),
      isPrimary: draft.type.primaryKey === draft,
      isExcludedFromMigrations: draft.settings.get('excludedFromMigrations') === true,
    }));
  }

  index(draft: IndexDraft): IndexMetadata {
    const { settings, members } = draft;
    const descending = settings.get('descending');
    return this.node(draft, () => ({
      ...this.onMembers(draft),
      isUnique: settings.get('unique') === true,
      descending: Object.freeze(members.map((_, index) => descending?.length === 0 || descending?.[index] === true)),
      includedProperties: this.properties(draft.included),
      filter: settings.get('filter') ?? undefined,
      method: settings.get('method'),
      operators: Object.freeze(members.map((_, index) => settings.get('operators')?.[index] || undefined)),
      nullsDistinct: settings.get('nullsDistinct') !== false,
      isConstraint: draft.isConstraint === true,
      deferrable: settings.get('deferrable'),
    }));
  }

  foreignKey(draft: RelationshipDraft): ForeignKeyMetadata {
    const { dependent, principal, settings } = draft;
    return this.node(draft, () => ({
      dependent: this.type(dependent.type.host),
      properties: this.properties(draft.members),
      principal: this.type(principal.type.host),
      principalKey: this.key(draft.principalKey as KeyDraft),
      toPrincipal: dependent.navigation && (this.member(dependent.navigation) as NavigationMetadata),
      toDependent: principal.navigation && (this.member(principal.navigation) as NavigationMetadata),
      isUnique: draft.isUnique,
      isRequired: draft.isRequired,
      isRequiredDependent: draft.isOwnership && draft.isUnique && principal.navigation?.isRequired === true,
      isOwnership: draft.isOwnership,
      deleteBehavior: settings.get('onDelete') ?? DeleteBehavior.ClientSetNull,
      onUpdate: settings.get('onUpdate'),
      deferrable: settings.get('deferrable'),
      isExcludedFromMigrations: settings.get('excludedFromMigrations') === true,
      placements: Object.freeze(draft.placements),
      annotations: settings.annotations(),
    }));
  }

  /** Fills and freezes all that has been asked for. */
  finish(): void {
    for (const fill of this.unfilled) fill();
  }

  private node<T extends object>(draft: object, describe: () => T): T {
    let node = this.made.get(draft);
    if (!node) {
      const empty = {};
      this.unfilled.push(() => Object.freeze(Object.assign(empty, describe())));
      this.made.set(draft, empty);
      node = empty;
    }
    return node as T;
  }

  private holder({ type }: MemberDraft): OwnedValue | undefined {
    return type.owner && type.storage === 'inline' ? (this.member(type.owner) as OwnedValue) : undefined;
  }

  private onMembers({
    type,
    members,
    placements,
    settings,
  }: KeyDraft | IndexDraft): Omit<KeyMetadata, 'isPrimary' | 'isExcludedFromMigrations'> {
    return {
      declaringType: this.type(type),
      properties: this.properties(members),
      placements: Object.freeze(placements),
      annotations: settings.annotations(),
    };
  }

  private navigation(draft: MemberDraft): Omit<NavigationMetadata, keyof ReturnType<typeof memberOf>> {
    const relationship = draft.relationship as RelationshipDraft;
    const isOnDependent = relationship.dependent.navigation === draft;
    const other = isOnDependent ? relationship.principal : relationship.dependent;
    return {
      memberKind: 'navigation',
      target: this.type(other.type.host),
      foreignKey: this.foreignKey(relationship),
      isCollection: draft.isCollection,
      isSet: draft.isSet,
      isOnDependent,
      inverse: other.navigation && (this.member(other.navigation) as NavigationMetadata),
    };
  }

  private skip(draft: MemberDraft): Omit<SkipNavigation, keyof ReturnType<typeof memberOf>> {
    const own = draft.relationship as RelationshipDraft;
    const join = own.dependent.type;
    return {
      memberKind: 'skipNavigation',
      target: this.type(draft.target as TypeDraft),
      isSet: draft.isSet,
      joinType: this.type(join),
      foreignKey: this.foreignKey(own),
      targetForeignKey: this.foreignKey(join.joins?.find((other) => other !== own) as RelationshipDraft),
      inverse: own.skipNavigation && (this.member(own.skipNavigation) as SkipNavigation),
    };
  }
}
