import {
  buildModel,
  type EntityClass,
  type EntityType,
  type Model,
  type ReflectedClass,
  type ReflectedMember,
} from '@keelson/model';
import { nameKey, schemaOf, type TableSchema } from '@keelson/schema';
import type { Join, Plan, PlannedClass, PlannedEntity, PlannedMember } from '../plan/plan';
import { apply, type Configuration } from './calls';

/** The model that the files would give with some configuration, built in memory from empty classes. */
export class TrialModel {
  readonly model: Model;
  readonly #classes = new Map<PlannedClass, EntityClass>();
  #tables: Map<string, TableSchema> | undefined;

  constructor(plan: Plan, configuration: Configuration) {
    const classOf = (planned: PlannedClass) => this.#classOf(planned);
    this.model = buildModel({
      contextName: 'Context',
      sets: plan.classes.map((planned) => ({ name: planned.setName, class: classOf(planned) })),
      configureConventions: (conventions) => {
        conventions.useTypes({ version: 1, classes: () => plan.classes.map((planned) => this.#reflect(planned)) });
        apply(conventions, configuration.conventions, classOf);
      },
      onModelCreating: (builder) => {
        for (const chains of configuration.database.values()) apply(builder, chains, classOf);
        for (const [planned, chains] of configuration.entities)
          apply(builder.entity(classOf(planned)), chains, classOf);
      },
    });
  }

  /** Absent for a join table that the model has not made a many-to-many of. */
  typeOf(entity: PlannedClass | Join): EntityType | undefined {
    if (!('ends' in entity)) return this.model.findEntityType(this.#classOf(entity));
    const [own, other] = entity.ends;
    const member = this.typeOf(own.principal)?.members.get(own.collection);
    return member?.memberKind === 'skipNavigation' && member.inverse?.name === other.collection
      ? member.joinType
      : undefined;
  }

  /** The table that the model has under the name of the entity's. */
  tableOf(entity: PlannedEntity): TableSchema | undefined {
    this.#tables ??= new Map(schemaOf(this.model).tables.map((table) => [nameKey(table), table]));
    return this.#tables.get(nameKey(entity.table));
  }

  #classOf(planned: PlannedClass): EntityClass {
    const made = this.#classes.get(planned) ?? Object.defineProperty(class {}, 'name', { value: planned.name });
    this.#classes.set(planned, made);
    return made;
  }

  /** What `keelson reflect` will find in the printed class. */
  #reflect(planned: PlannedClass): ReflectedClass {
    const members = Object.fromEntries<ReflectedMember>([
      ...[...planned.members.values()].map((member) => [member.name, reflectMember(member)] as const),
      ...planned.navigations.map(({ name, target, isCollection }): [string, ReflectedMember] => [
        name,
        { class: this.#classOf(target), ...(isCollection ? { array: true } : { optional: true }) },
      ]),
    ]);
    return { class: this.#classOf(planned), name: planned.name, members };
  }
}

function reflectMember({ kind, isArray, column, enum: choices }: PlannedMember): ReflectedMember {
  const labels = choices?.source.labels ?? [];
  return {
    kind,
    array: isArray || undefined,
    // `Json` itself allows null.
    nullable: column.nullable || (kind === 'json' && !isArray) || undefined,
    nullableElements: (kind === 'json' && isArray) || undefined,
    enum: labels.length > 0 ? { members: Object.fromEntries(labels.map((label) => [label, label])) } : undefined,
  };
}
