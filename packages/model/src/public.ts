export { KeelsonError } from './errors/keelson-error';
export type * from './expressions';
export type { DateOnly, Decimal, Double, Json, Ref, Uuid } from './member-types/aliases';
export type { ReflectedClass, ReflectedMember, ReflectedTypes } from './member-types/reflected-types';
export type * from './metadata/entity-type';
export * from './metadata/keys';
export type * from './metadata/members';
export type * from './metadata/model';
export type * from './metadata/value-type';
