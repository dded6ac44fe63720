import type { ClientBase } from 'pg';

const OURS = `n.nspname !~ '^(pg_|information_schema$)' and c.relname !~* 'keelson_migrations'`;
const NAME = `format('%I.%I', n.nspname, c.relname)`;
const RELATIONS = 'pg_class c join pg_namespace n on n.oid = c.relnamespace';

const FACTS = `
  select concat_ws(' ', 'table', ${NAME}, obj_description(c.oid, 'pg_class')) as line from ${RELATIONS} where c.relkind in ('r', 'p') and ${OURS}
  union all
  select concat_ws(' ', 'column', ${NAME}, quote_ident(a.attname), format_type(a.atttypid, a.atttypmod), case when a.attnotnull then 'not null' end,
    'identity ' || nullif(a.attidentity::text, ''), 'generated ' || nullif(a.attgenerated::text, ''), 'default ' || pg_get_expr(d.adbin, d.adrelid), col_description(c.oid, a.attnum))
    from ${RELATIONS} join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
    left join pg_attrdef d on (d.adrelid, d.adnum) = (c.oid, a.attnum) where c.relkind in ('r', 'p') and ${OURS}
  union all
  select concat_ws(' ', 'constraint', ${NAME}, quote_ident(k.conname), pg_get_constraintdef(k.oid))
    from ${RELATIONS} join pg_constraint k on k.conrelid = c.oid where k.contype <> 'n' and ${OURS}
  union all
  select pg_get_indexdef(i.indexrelid) from ${RELATIONS} join pg_index i on i.indrelid = c.oid where ${OURS}
  union all
  select concat_ws(' ', 'sequence', ${NAME}, format_type(s.seqtypid, null), 'from', s.seqstart, 'by', s.seqincrement)
    from ${RELATIONS} join pg_sequence s on s.seqrelid = c.oid
    where ${OURS} and not exists (select from pg_depend where objid = c.oid and deptype = 'i')`;

/** Describes a database as sorted lines, so that two ways of building it can be compared. Column order is left out. */
export async function catalogue(client: Pick<ClientBase, 'query'>): Promise<string[]> {
  const lines: string[] = (await client.query(FACTS)).rows.map((row) => row.line);
  const tables = await client.query(`select ${NAME} as name from ${RELATIONS} where c.relkind = 'r' and ${OURS}`);
  for (const { name } of tables.rows) {
    const { rows } = await client.query(`select to_jsonb(t)::text as row from ${name} t`);
    for (const { row } of rows) lines.push(`row ${name} ${row}`);
  }
  return lines.sort();
}

/** The catalogue that a script builds, with the database left as it was. */
export async function catalogueOf(client: ClientBase, script: string): Promise<string[]> {
  await client.query('begin');
  try {
    await client.query(script);
    return await catalogue(client);
  } finally {
    await client.query('rollback');
  }
}

/** The lines that one catalogue lacks or adds. */
export function differences(expected: readonly string[], actual: readonly string[]): string[] {
  return [
    ...expected.filter((line) => !actual.includes(line)).map((line) => `missing: ${line}`),
    ...actual.filter((line) => !expected.includes(line)).map((line) => `extra:   ${line}`),
  ];
}
