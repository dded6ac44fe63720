import type { Member, Property } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { bound, isNullParameter, toScalar } from '../relational/operands';
import { computedType, isNumber, typeOfProperty } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { scalar, type Value } from '../relational/values';
import { fitted } from './column-fit';

/** The new value of a column in `executeUpdate`. What may turn out not to fit is described in `misfits`. */
export function assignedValue(property: Property, value: Value, misfits: Set<string>): Sql {
  const refuse = (reason: string): QueryError =>
    new QueryError('invalidValue', `executeUpdate() cannot set ${property.displayName}: ${reason}.`);
  if (property.isSystemColumn || property.computedColumnSql !== undefined || property.identity === 'always') {
    throw refuse('the database gives it its value');
  }
  if (property === property.declaringType.discriminator) throw refuse('it tells the class of the row');
  const type = typeOfProperty(property);
  if (isNullParameter(value) && isAlwaysPresent(property)) throw refuse('it is required, and was given null');
  if (value.kind === 'scalar' && value.retype) {
    return value.retype((branch) =>
      isNullParameter(branch) ? toScalar(branch, type) : scalar(assignedValue(property, branch, misfits), type, true),
    ).sql;
  }
  if (value.kind === 'parameter' && !isNullParameter(value)) {
    const isDomain = type.isCustom && !type.isArray;
    const given = bound(value.node, (member) => type.codec.encode(member), isDomain ? 'text' : type.castType, false);
    if (!isDomain) return given;
    const usual = computedType(type.kind, type.subject);
    const exact = isNumber(usual) ? computedType('decimal', type.subject) : usual;
    return fitted(property, scalar(cast(given, exact.castType), exact, false), misfits);
  }
  const source = toScalar(value, type);
  if (source.type.converter !== type.converter) {
    throw refuse(`it is stored through another converter than ${source.type.subject}`);
  }
  return value.kind === 'parameter' ? source.sql : fitted(property, source, misfits);
}

function isAlwaysPresent(member: Member & { readonly isRequired: boolean }): boolean {
  return member.isRequired && (member.holder === undefined || isAlwaysPresent(member.holder));
}
