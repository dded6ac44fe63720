import { buildModel, type ConventionsBuilder, type Model, type ModelBuilder } from '@keelson/model';
import { DbSet } from './db-set';

/** The protected methods of a context. */
interface Configurable {
  configureConventions(conventions: ConventionsBuilder): void;
  onModelCreating(model: ModelBuilder): void;
}

const models = new WeakMap<object, Model>();

/** The model of a context's class. The first instance to ask builds it, from the sets in its fields. */
export function modelOf(context: object): Model {
  let model = models.get(context.constructor);
  if (model === undefined) {
    const configurable = context as Configurable;
    model = buildModel({
      contextName: context.constructor.name,
      sets: Object.entries(context).flatMap(([name, value]) =>
        value instanceof DbSet ? [{ name, class: DbSet.classOf(value) }] : [],
      ),
      configureConventions: (conventions) => configurable.configureConventions(conventions),
      onModelCreating: (builder) => configurable.onModelCreating(builder),
    });
    models.set(context.constructor, model);
  }
  return model;
}
