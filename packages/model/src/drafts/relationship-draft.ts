import type { RelationshipSettings } from '../configuration/setting-values';
import type { RelationshipConfiguration } from '../configuration/type-configuration';
import type { Placement } from '../metadata/keys';
import { Settings } from '../precedence/settings';
import type { MemberDraft } from './member-draft';
import type { KeyDraft, TypeDraft } from './type-draft';

/** One side of a relationship. */
export interface End {
  readonly type: TypeDraft;
  /** The member of `type` that leads to the other side. */
  readonly navigation: MemberDraft | undefined;
  /** Whether a row of `type` has many on the other side. */
  readonly hasMany: boolean;
}

/** Two ends that belong together, and the fluent calls that said so, the latest first. */
export interface Pairing {
  readonly ends: readonly [End, End];
  readonly configurations: RelationshipConfiguration[];
}

/** A one-to-many or one-to-one, while the model is being built. */
export class RelationshipDraft {
  readonly settings = new Settings<RelationshipSettings>();
  readonly placements: Placement[] = [];
  configurations: readonly RelationshipConfiguration[] = [];
  /** False for a one-to-one until something says which side holds the foreign key. */
  isOriented = true;
  members: readonly MemberDraft[] = [];
  principalKey: KeyDraft | undefined;
  /** In a join entity, the many-to-many's collection of principals. */
  skipNavigation: MemberDraft | undefined;

  constructor(
    public dependent: End,
    public principal: End,
  ) {}

  get isUnique(): boolean {
    return !this.principal.hasMany;
  }

  get isOwnership(): boolean {
    return this.dependent.type.ownership === this;
  }

  get isRequired(): boolean {
    return this.members.every((member) => member.isRequired);
  }

  get displayName(): string {
    const { dependent, principal } = this;
    const name = ({ type, navigation }: End): string => navigation?.displayName ?? type.displayName;
    return `${name(dependent)} to ${name(principal)}`;
  }

  invert(): void {
    [this.dependent, this.principal] = [this.principal, this.dependent];
  }
}
