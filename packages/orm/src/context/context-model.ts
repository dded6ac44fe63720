import { buildModel, type Model, ModelError } from '@keelson/model';
import { ContextCallbacks } from './context-callbacks';
import { definitionOf } from './model-definition';

const built = new WeakMap<object, { readonly model: Model; readonly callbacks: ContextCallbacks }>();
const building = new WeakSet<object>();

/** The model of a context's class. The first instance to ask builds it, from the sets in its fields. */
export function modelOf(context: object): Model {
  const contextClass = context.constructor;
  const known = built.get(contextClass);
  if (known) {
    known.callbacks.admit(context);
    return known.model;
  }
  if (building.has(contextClass)) {
    throw new ModelError(
      `${contextClass.name} uses its model, or runs a query, while that model is being built. In onModelCreating, use model.entities((entity, type) => …) to go through the entities, and hasData for rows.`,
    );
  }
  building.add(contextClass);
  try {
    const callbacks = new ContextCallbacks(context);
    const model = callbacks.build((self, listeners) => buildModel(definitionOf(context, self, listeners)));
    built.set(contextClass, { model, callbacks });
    return model;
  } finally {
    building.delete(contextClass);
  }
}
