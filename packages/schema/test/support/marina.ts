import { schema, table } from './scratch';

/** A schema that uses every field, spelled as Postgres prints it. */
export const marina = schema({
  extensions: ['pg_trgm'],
  enums: [{ name: 'rig', schema: 'fleet', labels: ['sloop', "ketch's", 'a\\b'] }],
  sequences: [
    { name: 'countdown', type: 'smallint', start: '50', increment: '-2', min: '2', max: '90', cycle: true },
    { name: 'serials', type: 'bigint', start: '9007199254740993', increment: '1' },
  ],
  tables: [
    table('docks', {
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'flagship', type: 'integer', nullable: true },
      ],
      primaryKey: { name: 'pk_docks', columns: ['id'] },
      foreignKeys: [
        {
          name: 'fk_flagship',
          columns: ['flagship'],
          principal: { name: 'boats', schema: 'fleet' },
          principalColumns: ['id'],
          onDelete: 'set null',
        },
      ],
    }),
    table('boats', {
      schema: 'fleet',
      comment: 'All boats',
      columns: [
        { name: 'id', type: 'integer', identity: 'always' },
        { name: 'name', type: 'character varying(40)', collation: 'C', comment: 'As painted' },
        { name: 'rig', type: 'fleet.rig', defaultSql: "'sloop'::fleet.rig" },
        { name: 'serial', type: 'bigint', defaultSql: "nextval('serials'::regclass)" },
        { name: 'dock', type: 'integer' },
        { name: 'twice', type: 'integer', nullable: true, computedSql: 'dock * 2' },
      ],
      primaryKey: { name: 'pk_boats', columns: ['id'] },
      uniqueConstraints: [{ name: 'ak_boats', columns: ['serial', 'name'] }],
      foreignKeys: [{ name: 'fk_dock', columns: ['dock'], principal: { name: 'docks' }, principalColumns: ['id'] }],
      checks: [{ name: 'ck_dock', sql: 'dock > 0' }],
      indexes: [
        { name: 'ix_name', columns: [{ name: 'name', operatorClass: 'gin_trgm_ops' }], method: 'gin' },
        {
          name: 'ix_twice',
          columns: [{ name: 'twice', descending: true }, { name: 'id' }],
          unique: true,
          include: ['rig', 'name'],
          filter: 'dock < 9',
        },
      ],
    }),
  ],
});
