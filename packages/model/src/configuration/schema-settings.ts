import type { Deferral, ReferentialAction } from '../metadata/sql-object';
import type { DeclarationSettings } from '../sql-objects/declaration';
import type { IdentityOptions, ViewOptions } from '../sql-objects/options';

// The settings that shape only the database, and no query or save.

export interface TableSchemaSettings extends DeclarationSettings {
  partitionBy: string;
  definition: ViewOptions | undefined;
}

export interface ConstraintSchemaSettings {
  deferrable: Deferral;
  excludedFromMigrations: boolean;
}

export interface RelationshipSchemaSettings extends ConstraintSchemaSettings {
  onUpdate: ReferentialAction;
}

export interface MemberSchemaSettings extends Pick<RelationshipSchemaSettings, 'onUpdate' | 'deferrable'> {
  /** A name is that of the sequence. */
  serial: string | true;
  identityOptions: IdentityOptions;
  domainDefault: true;
  notNullName: string;
  stored: boolean;
}
