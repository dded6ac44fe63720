import type { ObservedType } from '../class-shapes/observed-types';
import type { MemberSettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { MemberAccess, Property } from '../metadata/members';
import type { EntityClass } from '../metadata/value-type';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { RelationshipDraft } from './relationship-draft';
import type { TypeDraft } from './type-draft';

/** How a property's value is stored. */
export type Storage = Pick<Property, 'valueType' | 'converter' | 'storeType' | 'maxLength' | 'precision' | 'scale'> &
  Partial<Pick<Property, 'domainBaseType'>>;

/** A member of a type, while the model is being built. */
export class MemberDraft {
  readonly settings = new Settings<MemberSettings>();
  readonly ownedConfigurations: TypeConfiguration[] = [];
  role: MemberSettings['mapping'] = 'property';
  /** The member's type, as far as it is known. */
  declared: ObservedType;
  /** Where a decorator or a call first named it. */
  mention: Origin | undefined;
  access: MemberAccess | undefined;

  targetClass: EntityClass | undefined;
  isCollection = false;
  /** The entity or owned type that it leads to. */
  target: TypeDraft | undefined;
  relationship: RelationshipDraft | undefined;

  /** The key member that it points to, when it is part of a foreign key. */
  principal: MemberDraft | undefined;
  storage: Storage | undefined;
  columnName = '';

  /** `shape` is absent for a shadow. */
  constructor(
    readonly type: TypeDraft,
    readonly name: string,
    readonly shape: ObservedType | undefined,
  ) {
    this.declared = shape ?? {};
  }

  /** The way from the entity that holds the row, through owned values. */
  get path(): string {
    const { owner, storage } = this.type;
    return owner && storage !== 'table' ? `${owner.path}.${this.name}` : this.name;
  }

  get displayName(): string {
    return `${this.type.displayName}.${this.name}`;
  }

  get isSet(): boolean {
    return this.isCollection && this.declared.set === true;
  }

  get isRequired(): boolean {
    return this.settings.get('required') === true;
  }

  /** Required members of derived classes in a shared table, and of optional owned values, have nullable columns too. */
  get isColumnNullable(): boolean {
    const { owner, storage, base, strategy } = this.type;
    if (this.settings.winner('identity')) return false;
    if (!this.isRequired) return true;
    return owner && storage !== 'table' ? owner.isColumnNullable : base !== undefined && strategy === 'tph';
  }

  /** One end of a many-to-many, whose relationship is the join entity's to the declaring type. */
  get isSkipNavigation(): boolean {
    const { relationship } = this;
    return !!relationship && relationship.dependent.navigation !== this && relationship.principal.navigation !== this;
  }

  /** A property, or the outermost owned value of a JSON column. */
  get isColumn(): boolean {
    return this.type.storage !== 'json' && (this.role === 'property' || this.target?.storage === 'json');
  }
}
