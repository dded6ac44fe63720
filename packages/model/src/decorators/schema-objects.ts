import type { IndexSettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { Deferral, ReferentialAction } from '../metadata/sql-object';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import { claimOf, type Declaration } from '../sql-objects/declaration';
import type {
  ExclusionOptions,
  ExpressionIndexOptions,
  PartitionOptions,
  PolicyOptions,
  TriggerOptions,
  ViewOptions,
} from '../sql-objects/options';
import type { EntityDecorator, MemberDecorator, NameList } from './decorator-types';
import { defineDecorator } from './define-decorator';

/** The options of `@UniqueConstraint`. */
export interface UniqueConstraintOptions {
  readonly name?: string;
  /** With `false`, nulls count as equal. */
  readonly nullsDistinct?: boolean;
  readonly deferrable?: Deferral;
}

function declaring(declaration: Declaration): Parameters<typeof defineDecorator>[1] {
  return { onClass: claimOf(declaration) };
}

/**
 * Maps a class to a view. With a `definition`, Keelson creates it.
 * @example `@View('moored_boats', { definition: 'select * from boats where berth_id is not null' })`
 */
export function View(name: string, options: Partial<ViewOptions> & { readonly schema?: string } = {}): EntityDecorator {
  const { schema, ...view } = options;
  const definition = Object.keys(view).length > 0 ? (view as ViewOptions) : undefined;
  return defineDecorator('View', { onClass: { table: name, schema, view: true, definition } });
}

/**
 * Adds a trigger to the table.
 * @example `@Trigger('touch', { on: 'before update', execute: 'touch()' })`
 */
export function Trigger(name: string, options: TriggerOptions): EntityDecorator {
  return defineDecorator('Trigger', declaring({ ...options, declares: 'trigger', name }));
}

/** Switches row-level security on. With `force`, it binds the table's owner too. */
export function RowLevelSecurity(options?: { readonly force?: boolean }): EntityDecorator {
  return defineDecorator(
    'RowLevelSecurity',
    declaring({ ...options, declares: 'row-level security', name: 'enabled' }),
  );
}

/**
 * Adds a policy, which takes effect under `@RowLevelSecurity()`.
 * @example `@Policy('own', { using: 'owner = current_user' })`
 */
export function Policy(name: string, options: PolicyOptions): EntityDecorator {
  return defineDecorator('Policy', declaring({ ...options, declares: 'policy', name }));
}

/** Adds an index over SQL, such as `lower(email)`. */
export function ExpressionIndex(name: string, expressions: string, options?: ExpressionIndexOptions): EntityDecorator {
  return defineDecorator('ExpressionIndex', declaring({ ...options, declares: 'index', name, expressions }));
}

/** Forbids two rows for which all of the comparisons hold, such as `room with =, during with &&`. */
export function ExclusionConstraint(name: string, elements: string, options?: ExclusionOptions): EntityDecorator {
  return defineDecorator('ExclusionConstraint', declaring({ ...options, declares: 'exclusion', name, elements }));
}

/** Makes a partitioned table, by a key such as `range (day)`. */
export function PartitionedBy(partitionBy: string): EntityDecorator {
  return defineDecorator('PartitionedBy', { onClass: { partitionBy } });
}

/** Adds a partition, with bounds such as `from (1) to (100)`, `in ('eu')` or `default`. */
export function Partition(name: string, bounds: string, options?: PartitionOptions): EntityDecorator {
  return defineDecorator('Partition', declaring({ ...options, declares: 'partition', name, bounds }));
}

/** Adds a unique constraint whose members may be null and may change. */
export function UniqueConstraint<Names extends NameList>(...members: Names): EntityDecorator<Names[number]>;
/** Adds a unique constraint whose members may be null and may change, with options such as its name. */
export function UniqueConstraint<Names extends NameList>(
  ...args: [...Names, UniqueConstraintOptions]
): EntityDecorator<Names[number]>;
export function UniqueConstraint(...args: (string | UniqueConstraintOptions)[]): unknown {
  const members = args.filter((arg) => typeof arg === 'string');
  const options = { ...args.find((arg) => typeof arg === 'object'), unique: true };
  const onClass = (type: TypeConfiguration, origin: Origin): void => {
    const settings = new Settings<IndexSettings>();
    for (const [setting, value] of Object.entries(options)) settings.claims.push({ setting, value, origin });
    type.indexes.unshift({ members, name: undefined, isConstraint: true, settings, origin });
  };
  return defineDecorator('UniqueConstraint', { onClass });
}

/** Makes an integer column `serial`, or with a name, one that draws from and owns that sequence. */
export function Serial(sequence?: string): MemberDecorator {
  return defineDecorator('Serial', { onMember: { serial: sequence ?? true } });
}

/** On a navigation, says what the database does to dependents when their principal's key changes. */
export function OnUpdate(action: ReferentialAction): MemberDecorator {
  return defineDecorator('OnUpdate', { onMember: { onUpdate: action } });
}

/** On a navigation, lets the check of its foreign key wait; with `'deferred'`, until the transaction ends. */
export function Deferrable(initially: Deferral = 'immediate'): MemberDecorator {
  return defineDecorator('Deferrable', { onMember: { deferrable: initially } });
}
