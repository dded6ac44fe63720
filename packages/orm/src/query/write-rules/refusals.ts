import type { EntityType, ForeignKeyMetadata } from '@keelson/model';
import { failureOf, ValidationError } from '../../errors/validation-error';
import { describeKey } from '../../mapping/entity-types';
import { describeEnforced, isEnforced } from './enforced-filters';
import { needsLivePrincipal } from './soft-cascade';

function refusal(entity: object, entityName: string, member: string, message: string): ValidationError {
  return new ValidationError([failureOf(entity, { entityName, member, rule: 'filter', message })]);
}

/** For a write that would leave a row outside. A bulk write has no entity. */
export function outsideError(type: EntityType, entity: object = {}): ValidationError {
  const message = `A ${type.name} would be outside ${describeEnforced(type)}. Give it values that pass, or write it with a context that may.`;
  return refusal(entity, type.name, '', message);
}

export function pointsOutsideError(foreignKey: ForeignKeyMetadata, entity: object = {}): ValidationError {
  const { dependent, principal, properties } = foreignKey;
  const conditions = [
    ...(isEnforced(principal) ? [`is within ${describeEnforced(principal)}`] : []),
    ...(needsLivePrincipal(foreignKey) ? ['is not deleted'] : []),
  ];
  const message = `${describeKey(foreignKey)} points at no ${principal.name} that ${conditions.join(' and ')}. Choose one that this context can read.`;
  return refusal(entity, dependent.name, properties.at(-1)?.path ?? '', message);
}

export function meetsOutsiderError(type: EntityType, entity: object): ValidationError {
  const message = `upsert() met a ${type.name} outside ${describeEnforced(type)}. Make what the filter tests a part of the unique index.`;
  return refusal(entity, type.name, '', message);
}
