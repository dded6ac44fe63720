import type { ModelDraft } from '../drafts/model-draft';
import type { Model, ModelWarning } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import { locate } from '../precedence/call-site';
import { namesFromClasses } from '../validation/class-names';
import { findContradictions } from './contradictions';
import type { DeclaredClass } from './declared-member';

/** A class whose member types come from decorators and initial values, with what helps to find it in the source. */
export interface UnreflectedClass {
  readonly class: EntityClass;
  readonly members: readonly string[];
  /** Where its decorators stand, as far as stack traces tell. */
  readonly files: readonly string[];
}

/** What the command, which has the compiler, can ask of a model. */
export interface Inspection {
  unreflectedClasses(): UnreflectedClass[];
  /** Where the model contradicts the types that the source declares. */
  contradictions(declared: ReadonlyMap<EntityClass, DeclaredClass>): ModelWarning[];
  /** For each class that has no given name, what in the schema follows from its running one. */
  namesFromClasses(): ReadonlyMap<string, readonly string[]>;
}

// Registered, since a built package may bring its own copy of Keelson.
const INSPECTION = Symbol.for('keelson:inspection');

/** Nothing for a model that an older copy of Keelson built. */
export function inspect(model: Model): Inspection | undefined {
  return Reflect.get(model, INSPECTION);
}

export function makeInspectable<T extends object>(model: T, draft: ModelDraft): T {
  const value: Inspection = {
    unreflectedClasses: () => unreflectedClasses(draft),
    contradictions: (declared) => findContradictions(draft, declared),
    namesFromClasses: () => namesFromClasses(draft),
  };
  return Object.defineProperty(model, INSPECTION, { value });
}

function unreflectedClasses(draft: ModelDraft): UnreflectedClass[] {
  const shapes = new Set(draft.types.flatMap(({ shape }) => (shape && !shape.isReflected ? shape : [])));
  return [...shapes].map(({ class: entityClass, members, decorators }) => ({
    class: entityClass,
    members: [...members.keys()],
    files: [...(decorators.at(-1)?.members.values() ?? [])].flatMap(({ origin }) => locate(origin.site)?.file ?? []),
  }));
}
