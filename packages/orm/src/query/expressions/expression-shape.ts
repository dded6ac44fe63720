import type {
  Construction,
  EntityClass,
  EntityMember,
  EntityType,
  JsonMember,
  JsonShape,
  OwnedValue,
} from '@keelson/model';
import { QueryError } from '../errors/query-error';

/** What an expression stands for, as far as it decides which members and operators a callback can reach. */
export type ExpressionShape =
  | { readonly kind: 'scalar'; readonly family?: ValueFamily | undefined }
  | { readonly kind: 'entity'; readonly type: EntityType }
  | { readonly kind: 'owned'; readonly owned: OwnedValue }
  | { readonly kind: 'json'; readonly json: JsonShape }
  | { readonly kind: 'object'; readonly fields: ReadonlyMap<string, ExpressionShape> }
  | { readonly kind: 'collection'; readonly element: ExpressionShape }
  | { readonly kind: 'group'; readonly key: ExpressionShape; readonly element: ExpressionShape };

/** Single values that have the same operators. */
export type ValueFamily = 'text' | 'number' | 'boolean' | 'date' | 'day' | 'array' | 'json' | 'vector' | 'other';

export const scalarShape: ExpressionShape = { kind: 'scalar' };

export function shapeOfMember(member: EntityMember | JsonMember): ExpressionShape {
  if (!('memberKind' in member) || member.memberKind === 'property') {
    if (!member.json) return scalarShape;
    const element: ExpressionShape = { kind: 'json', json: member.json };
    return member.json.isCollection ? { kind: 'collection', element } : element;
  }
  if (member.memberKind === 'owned') return { kind: 'owned', owned: member };
  const element: ExpressionShape = { kind: 'entity', type: member.target };
  return member.memberKind === 'skipNavigation' || member.isCollection ? { kind: 'collection', element } : element;
}

export function elementOf(shape: ExpressionShape): ExpressionShape {
  return shape.kind === 'collection' || shape.kind === 'group' ? shape.element : shape;
}

/** The mapped members of an entity or an owned value, shadows included. */
export function membersOf(shape: ExpressionShape): ReadonlyMap<string, EntityMember | JsonMember> {
  if (shape.kind === 'entity') return shape.type.members;
  if (shape.kind === 'owned') return shape.owned.members;
  return new Map(shape.kind === 'json' ? shape.json.members.map((member) => [member.name, member]) : []);
}

/** How an owned value is made, wherever it is stored. */
export function constructionOfOwned(shape: ExpressionShape): Construction | undefined {
  if (shape.kind === 'entity') return shape.type.ownership && shape.type.construction;
  return shape.kind === 'owned'
    ? shape.owned.construction
    : shape.kind === 'json'
      ? shape.json.construction
      : undefined;
}

/** The members that hold an owned value's own data, and not a shadow key or a way to another entity. */
export function dataMembersOf(shape: ExpressionShape): (EntityMember | JsonMember)[] {
  const isData = (member: EntityMember | JsonMember): boolean =>
    !('target' in member) ||
    (member.memberKind === 'navigation' && member.foreignKey.isOwnership && !member.isOnDependent);
  return [...membersOf(shape).values()].filter((member) => member.access && isData(member));
}

/** The names that a callback can use. */
export function namesOf(shape: ExpressionShape): string[] {
  if (shape.kind === 'object') return [...shape.fields.keys()];
  return [...membersOf(shape).values()].filter((member) => member.access).map((member) => member.name);
}

export function nameOfShape(shape: ExpressionShape): string {
  if (shape.kind === 'entity') return shape.type.name;
  if (shape.kind === 'owned') return shape.owned.displayName;
  return shape.kind === 'group' ? 'the group' : 'the row';
}

/** The type and all below it, each before its own descendants. */
export function familyOf(type: EntityType): EntityType[] {
  return [type, ...type.derivedTypes.flatMap(familyOf)];
}

export function derivedTypeOf(shape: ExpressionShape, derived: EntityClass, operator: string): EntityType {
  if (shape.kind !== 'entity') throw new QueryError('unsupported', `${operator}() works only on entities.`);
  const found = familyOf(shape.type).find((type) => type.class === derived);
  if (found) return found;
  throw new QueryError(
    'invalidValue',
    `${operator}() was given ${derived?.name}, which is not a mapped class derived from ${shape.type.name}. ` +
      'Give it a set in the context, or name it in onModelCreating.',
  );
}
