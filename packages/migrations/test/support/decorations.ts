import { quoteIdentifier } from '@keelson/postgres';
import { type ForeignKeySchema, nameKey, quoteName, type TableSchema } from '@keelson/schema';
import type { StoredModel } from '../../src';
import { Dice } from './random-models';

/** Something that a person did to the database, and that `keelson check` accepts. */
export interface Decoration {
  /** What an error must call it, and what the catalogue knows it by. */
  readonly name: string;
  readonly sql: string;
  /** A query that has a row while it is there. */
  readonly probe: string;
  /** Whether the new model still has what it is attached to. */
  readonly mustOutlive: (next: StoredModel) => boolean;
  /** For an object that may stand in a migration's way: drops it. */
  readonly remove?: string;
}

const q = quoteIdentifier;
const successor = (table: TableSchema, next: StoredModel) =>
  next.schema.tables.find(({ entity }) => entity === table.entity);
const membersOf = (table: TableSchema, names: readonly string[]) =>
  names.map((name) => table.columns.find((column) => column.name === name)!.member).join();

/** Hand-made objects and options for a model's database, and its keys in their other forms. */
export function decorationsOf(model: StoredModel, seed: number): Decoration[] {
  const dice = new Dice(seed, 0, 0);
  return model.schema.tables.flatMap((table) =>
    [...objectsOn(table, dice), ...optionsOn(table, model)].filter(({ name }) => dice.chance(name, 0.5)),
  );
}

function objectsOn(table: TableSchema, dice: Dice): Decoration[] {
  const on = quoteName(table);
  const object = (
    kind: string,
    catalogue: string,
    create: (name: string, column: string) => string,
    remove: string,
  ): Decoration => {
    const name = `hand_${kind}_${table.entity!.toLowerCase()}`;
    return {
      name,
      sql: create(name, dice.pick(`${name} column`, table.columns.slice(1)).name),
      probe: `select from ${catalogue} = '${name}'`,
      mustOutlive: (next) => kind === 'view' || successor(table, next) !== undefined,
      remove: remove.replace('%', kind === 'index' ? quoteName({ name, schema: table.schema }) : name),
    };
  };
  const suppress = 'for each row execute function suppress_redundant_updates_trigger()';
  return [
    object(
      'index',
      'pg_class where relname',
      (name, column) => `create unique index ${name} on ${on} (id, ${column})`,
      'drop index %',
    ),
    object(
      'check',
      'pg_constraint where conname',
      (name, column) => `alter table ${on} add constraint ${name} check (num_nulls(id, ${column}) < 2)`,
      `alter table ${on} drop constraint %`,
    ),
    object(
      'view',
      'pg_class where relname',
      (name, column) => `create view ${name} as select ${column} from ${on}`,
      'drop view %',
    ),
    object(
      'trigger',
      'pg_trigger where tgname',
      (name, column) => `create trigger ${name} before update of ${column} on ${on} ${suppress}`,
      `drop trigger % on ${on}`,
    ),
    object(
      'policy',
      'pg_policy where polname',
      (name, column) => `create policy ${name} on ${on} using (${column} is null)`,
      `drop policy % on ${on}`,
    ),
  ];
}

/** Each is known afterwards by a comment, since its name may change. */
function optionsOn(table: TableSchema, model: StoredModel): Decoration[] {
  const on = quoteName(table);
  const marked = (mark: string, condition: string) =>
    `select from pg_description d left join pg_constraint k on k.oid = d.objoid left join pg_class x on x.oid in (d.objoid, k.conindid)
     where description = '${mark}' and ${condition}`;
  const inNext = (test: (now: TableSchema, next: StoredModel) => boolean) => (next: StoredModel) => {
    const now = successor(table, next);
    return now !== undefined && test(now, next);
  };
  const target = (owner: TableSchema, key: ForeignKeySchema, { schema }: StoredModel) =>
    `${membersOf(owner, key.columns)} ${schema.tables.find((each) => nameKey(each) === nameKey(key.principal))!.entity}`;
  const mark = (name: string) => `${table.entity} ${name}`;
  const primaryKey = table.primaryKey!;

  return [
    {
      name: mark('primary key'),
      sql: `alter index ${quoteName({ name: primaryKey.name, schema: table.schema })} set (fillfactor = 60);
        comment on constraint ${primaryKey.name} on ${on} is '${mark('primary key')}'`,
      probe: marked(mark('primary key'), `k.contype = 'p' and x.reloptions = '{fillfactor=60}'`),
      mustOutlive: inNext(() => true),
    },
    ...table.foreignKeys.map((key) => ({
      name: mark(key.name),
      sql: `alter table ${on} drop constraint ${key.name}, add constraint ${key.name} foreign key (${key.columns})
          references ${quoteName(key.principal)} (id) on delete ${key.onDelete ?? 'no action'} on update cascade deferrable initially deferred;
        comment on constraint ${key.name} on ${on} is '${mark(key.name)}'`,
      probe: marked(mark(key.name), `k.confupdtype = 'c' and k.condeferred`),
      mustOutlive: inNext((now, next) =>
        now.foreignKeys.some((each) => target(now, each, next) === target(table, key, model)),
      ),
    })),
    ...table.indexes.map((index) => {
      const name = quoteName({ name: index.name, schema: table.schema });
      const canBeKey = index.unique && !index.filter && !index.columns[0]!.descending;
      return {
        name: mark(index.name),
        sql: `alter index ${name} set (fillfactor = 50); comment on index ${name} is '${mark(index.name)}'
          ${canBeKey ? `; alter table ${on} add constraint ${index.name} unique using index ${index.name}` : ''}`,
        probe: marked(mark(index.name), `x.reloptions = '{fillfactor=50}'`),
        mustOutlive: inNext((now) => now.indexes.length > 0),
      };
    }),
    ...table.uniqueConstraints
      .filter(({ columns }) => columns[0] !== 'id')
      .map((key) => ({
        name: mark(key.name),
        sql: `alter table ${on} drop constraint ${key.name}; create unique index ${key.name} on ${on} (${key.columns.map(q)});
          comment on index ${quoteName({ name: key.name, schema: table.schema })} is '${mark(key.name)}'`,
        probe: marked(mark(key.name), 'true'),
        mustOutlive: inNext((now) =>
          now.uniqueConstraints.some(({ columns }) => membersOf(now, columns) === membersOf(table, key.columns)),
        ),
      })),
    ...table.columns
      .filter(({ identity }) => identity === 'byDefault')
      .map(({ type }) => {
        const sequence = quoteName({ name: `serial_${table.entity}`, schema: table.schema });
        return {
          name: mark('serial'),
          sql: `alter table ${on} alter id drop identity; create sequence ${sequence} as ${type} start 7000 owned by ${on}.id;
            alter table ${on} alter id set default nextval('${sequence}')`,
          probe: `select from pg_sequence s join pg_depend d on d.objid = s.seqrelid and d.refobjsubid > 0
            join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid where seqstart = 7000 and seqtypid = atttypid`,
          mustOutlive: inNext((now) => now.columns[0]!.identity !== undefined),
        };
      }),
  ];
}
