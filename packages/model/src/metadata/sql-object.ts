/** When a constraint that may be deferred is checked, unless a transaction says otherwise. */
export type Deferral = 'immediate' | 'deferred';

/** What the database does to dependents when the key that they point to changes. */
export type ReferentialAction = 'cascade' | 'restrict' | 'set null' | 'set default' | 'no action';

/** A view, trigger, function or other named thing, as the SQL that makes and removes it. */
export interface SqlObject {
  /** What Postgres calls its kind, such as `trigger` or `materialized view`. */
  readonly type: string;
  readonly name: string;
  /** Absent for the connection's default schema, and for what is in the schema of `on`. */
  readonly schema?: string;
  /** The table, view or domain that it belongs to. */
  readonly on?: { readonly name: string; readonly schema?: string };
  /** Tells a routine apart from others of its name. */
  readonly arguments?: string;
  readonly create: string;
  /** Absent where there is nothing to undo. */
  readonly drop?: string;
  /** Gives an existing object this definition, without dropping it. */
  readonly replace?: string;
  /** What must exist first, besides all that `create` names: each as `name` or `schema.name`. */
  readonly dependsOn?: readonly string[];
  /** Set for a partition of `on`. */
  readonly partition?: {
    /** `default`, or a `for values` clause. */
    readonly bounds: string;
    readonly partitionBy?: string;
  };
}
