import type { EntityType, Model, Property } from '@keelson/model';

// An origin says what in the source a table or column stands for. While it stays the same, a new name is a rename.

/** For each entity type, a text that no other has and that does not depend on the naming. */
export function entityOrigins(model: Model): ReadonlyMap<EntityType, string> {
  const joinEnds = new Map<EntityType, Set<string>>();
  for (const { joinType, displayName } of model.entityTypes.flatMap((type) => type.skipNavigations)) {
    if (joinType.class === undefined) joinEnds.set(joinType, (joinEnds.get(joinType) ?? new Set()).add(displayName));
  }

  const originOf = (type: EntityType): string => {
    // One owned class may serve several members, and two joins may link the same classes: their names tell too little.
    const { ownership } = type;
    if (ownership) return `${originOf(ownership.principal)}.${ownership.toDependent?.path ?? type.name}`;
    const ends = joinEnds.get(type);
    return ends ? [...ends].sort().join('+') : type.name;
  };

  const origins = new Map(model.entityTypes.map((type) => [type, originOf(type)]));
  const uses = new Map<string, number>();
  for (const origin of origins.values()) uses.set(origin, (uses.get(origin) ?? 0) + 1);
  for (const [type, origin] of origins) {
    // Only their tables tell classes of one name apart, so that a rename among them is never guessed.
    if (uses.get(origin) !== 1) origins.set(type, `${origin}@${type.table?.schema ?? ''}.${type.table?.name ?? ''}`);
  }
  return origins;
}

/** The origin of a column in the table of `tableOwner`, the topmost type that is stored there. */
export function memberOrigin(property: Property, tableOwner: EntityType): string {
  // Siblings in one table may each have a member of the same name.
  for (let above = property.declaringType.baseType; above; above = above.baseType) {
    if (above === tableOwner) return `${property.declaringType.name}.${property.path}`;
  }
  return (tableOwner.class === undefined && joinColumnOrigin(property, tableOwner)) || property.path;
}

/** A hidden join's members are named after navigations and keys, so the end that they point to is what lasts. */
function joinColumnOrigin(property: Property, join: EntityType): string | undefined {
  const [key, ...others] = join.foreignKeys.filter(({ properties }) => properties.includes(property));
  if (key === undefined || others.length > 0) return undefined;
  if (join.foreignKeys.some((other) => other !== key && other.principal.name === key.principal.name)) return undefined;
  return `${key.principal.name}.${key.principalKey.properties[key.properties.indexOf(property)]?.path}`;
}
