import type { Migration } from 'keelson';

export const migration: Migration = {
  format: 1,
  id: '20261224144134_Initial',

  up(m) {
    m.createTable({
      name: 'BoatFlag',
      columns: [
        { name: 'boatsId', type: 'integer' },
        { name: 'flagsId', type: 'integer' },
      ],
      primaryKey: { name: 'PK_BoatFlag', columns: ['boatsId', 'flagsId'] },
    });
    m.createTable({
      name: 'boats',
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'title', type: 'character varying(40)' },
        { name: 'rig', type: 'integer' },
        { name: 'status', type: 'text' },
        { name: 'price', type: 'numeric' },
        { name: 'built', type: 'date', nullable: true },
        { name: 'seenAt', type: 'timestamp with time zone', nullable: true },
        { name: 'hull', type: 'bigint' },
        { name: 'colours', type: 'text[]' },
        { name: 'log', type: 'jsonb', nullable: true },
        { name: 'discriminator', type: 'character varying(5)' },
        { name: 'clubId', type: 'uuid', nullable: true },
        { name: 'cabins', type: 'integer', nullable: true },
      ],
      primaryKey: { name: 'PK_boats', columns: ['id'] },
    });
    m.createTable({
      name: 'branches',
      columns: [
        { name: 'clubId', type: 'uuid' },
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'street', type: 'text' },
        { name: 'postcode', type: 'text', nullable: true },
      ],
      primaryKey: { name: 'PK_branches', columns: ['clubId', 'id'] },
    });
    m.createTable({
      name: 'clubs',
      columns: [
        { name: 'id', type: 'uuid' },
        { name: 'name', type: 'text' },
        { name: 'office_street', type: 'text' },
        { name: 'office_postcode', type: 'text', nullable: true },
      ],
      primaryKey: { name: 'PK_clubs', columns: ['id'] },
    });
    m.createTable({
      name: 'flags',
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'meaning', type: 'text' },
      ],
      primaryKey: { name: 'PK_flags', columns: ['id'] },
    });
    m.insertRows({ table: 'flags', rows: [{ id: '1', meaning: 'diver down' }] });
    m.catchUpSequence({ table: 'flags', name: 'id' });
    m.createIndex({ table: 'BoatFlag', name: 'IX_BoatFlag_flagsId', columns: [{ name: 'flagsId' }] });
    m.createIndex({ table: 'boats', name: 'IX_boats_clubId', columns: [{ name: 'clubId' }] });
    m.createIndex({ table: 'boats', name: 'IX_boats_title', columns: [{ name: 'title' }] });
    m.addForeignKey({
      table: 'BoatFlag',
      name: 'FK_BoatFlag_boats_boatsId',
      columns: ['boatsId'],
      principal: { name: 'boats' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'BoatFlag',
      name: 'FK_BoatFlag_flags_flagsId',
      columns: ['flagsId'],
      principal: { name: 'flags' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'boats',
      name: 'FK_boats_clubs_clubId',
      columns: ['clubId'],
      principal: { name: 'clubs' },
      principalColumns: ['id'],
    });
    m.addForeignKey({
      table: 'branches',
      name: 'FK_branches_clubs_clubId',
      columns: ['clubId'],
      principal: { name: 'clubs' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
  },

  down(m) {
    m.dropTable({ name: 'branches' });
    m.dropTable({ name: 'BoatFlag' });
    m.dropTable({ name: 'flags' });
    m.dropTable({ name: 'boats' });
    m.dropTable({ name: 'clubs' });
  },
};
