import {
  buildModel,
  type ConventionsBuilder,
  type EntityClass,
  type EntityType,
  type Model,
  type ModelBuilder,
  ModelError,
  type Property,
  type ReflectedClass,
} from '@keelson/model';

/** Builds a model with one set for each entry. */
export function build(
  sets: Record<string, EntityClass>,
  onModelCreating?: (model: ModelBuilder) => unknown,
  configureConventions?: (conventions: ConventionsBuilder) => unknown,
): Model {
  const list = Object.entries(sets).map(([name, entityClass]) => ({ name, class: entityClass }));
  return buildModel({ contextName: 'Marina', sets: list, onModelCreating, configureConventions });
}

/** The problems for which a model is refused. */
export function problemsOf(...args: Parameters<typeof build>): readonly string[] {
  try {
    build(...args);
  } catch (error) {
    if (error instanceof ModelError) return error.problems;
    throw error;
  }
  return [];
}

export function reflected(...classes: ReflectedClass[]): (conventions: ConventionsBuilder) => ConventionsBuilder {
  return (conventions) => conventions.useTypes({ version: 1, classes: () => classes });
}

export function typeOf(model: Model, name: string): EntityType {
  return model.entityTypes.find((type) => type.name === name)!;
}

/** A property by its display name, such as `Club.office.street`. */
export function propertyOf(model: Model, displayName: string): Property {
  return model.entityTypes.flatMap((type) => type.properties).find((property) => property.displayName === displayName)!;
}

/** Such as `name text not null`, for each column. */
export function columnsOf(model: Model, name: string): string[] {
  return typeOf(model, name).properties.map(
    ({ columnName, storeType, isColumnNullable }) => `${columnName} ${storeType}${isColumnNullable ? '' : ' not null'}`,
  );
}

export function namesOf(list: readonly { placements: readonly { name: string }[] }[]): string[] {
  return list.flatMap(({ placements }) => placements.map(({ name }) => name));
}
