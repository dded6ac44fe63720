import type { Migration } from 'keelson';

export const migration: Migration = {
  format: 1,
  id: '20261221130715_Initial',

  up(m) {
    m.ensureSchema({ name: 'marina' });
    m.createTable({
      name: 'berths',
      schema: 'marina',
      columns: [
        { name: 'code', type: 'character varying(4)' },
        { name: 'nightly_rate', type: 'numeric(8,2)' },
      ],
      primaryKey: { name: 'pk_berths', columns: ['code'] },
    });
    m.createTable({
      name: 'boats',
      schema: 'marina',
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'name', type: 'character varying(200)' },
      ],
      primaryKey: { name: 'pk_boats', columns: ['id'] },
    });
    m.createTable({
      name: 'bookings',
      schema: 'marina',
      columns: [
        { name: 'id', type: 'uuid' },
        { name: 'night', type: 'date' },
        { name: 'boat_id', type: 'integer' },
        { name: 'berth_code', type: 'character varying(4)' },
      ],
      primaryKey: { name: 'pk_bookings', columns: ['id'] },
    });
    m.createTable({
      name: 'sails',
      schema: 'marina',
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'kind', type: 'text' },
        { name: 'area', type: 'double precision' },
        { name: 'boat_id', type: 'integer' },
      ],
      primaryKey: { name: 'pk_sails', columns: ['id'] },
    });
    m.insertRows({
      table: 'berths',
      schema: 'marina',
      rows: [
        { code: 'A1', nightly_rate: '42.50' },
        { code: 'B1', nightly_rate: '65.00' },
      ],
    });
    m.createIndex({ table: 'boats', schema: 'marina', name: 'ix_boats_name', columns: [{ name: 'name' }] });
    m.createIndex({
      table: 'bookings',
      schema: 'marina',
      name: 'ix_bookings_berth_code_night',
      columns: [{ name: 'berth_code' }, { name: 'night' }],
      unique: true,
    });
    m.createIndex({ table: 'bookings', schema: 'marina', name: 'ix_bookings_boat_id', columns: [{ name: 'boat_id' }] });
    m.createIndex({ table: 'sails', schema: 'marina', name: 'ix_sails_boat_id', columns: [{ name: 'boat_id' }] });
    m.addForeignKey({
      table: 'bookings',
      schema: 'marina',
      name: 'fk_bookings_berths_berth_code',
      columns: ['berth_code'],
      principal: { name: 'berths', schema: 'marina' },
      principalColumns: ['code'],
      onDelete: 'restrict',
    });
    m.addForeignKey({
      table: 'bookings',
      schema: 'marina',
      name: 'fk_bookings_boats_boat_id',
      columns: ['boat_id'],
      principal: { name: 'boats', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'sails',
      schema: 'marina',
      name: 'fk_sails_boats_boat_id',
      columns: ['boat_id'],
      principal: { name: 'boats', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
  },

  down(m) {
    m.dropTable({ name: 'sails', schema: 'marina' });
    m.dropTable({ name: 'bookings', schema: 'marina' });
    m.dropTable({ name: 'boats', schema: 'marina' });
    m.dropTable({ name: 'berths', schema: 'marina' });
  },
};
