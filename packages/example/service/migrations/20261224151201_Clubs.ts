import type { Migration } from 'keelson';

// Adding marina.boats.description rewrites marina.boats, and blocks reads and writes meanwhile.
// Adding marina.boats.created_at rewrites marina.boats, and blocks reads and writes meanwhile.
// Adding marina.boats.updated_at rewrites marina.boats, and blocks reads and writes meanwhile.
// Adding marina.bookings.price rewrites marina.bookings, and blocks reads and writes meanwhile.
// Adding pk_berths reads all of marina.berths, and blocks reads and writes meanwhile.
// Building ix_boats_club_id_name blocks writes to marina.boats. For a large table, add `concurrently: true` to that step.
// Building ix_bookings_club_id_berth_code_night blocks writes to marina.bookings. For a large table, add `concurrently: true` to that step.
// Building ix_sails_club_id blocks writes to marina.sails. For a large table, add `concurrently: true` to that step.
// Adding fk_berths_clubs_club_id reads all of marina.berths, and blocks writes to it and to marina.clubs meanwhile.
// Adding fk_boats_clubs_club_id reads all of marina.boats, and blocks writes to it and to marina.clubs meanwhile.
// Adding fk_bookings_berths_club_id_berth_code reads all of marina.bookings, and blocks writes to it and to marina.berths meanwhile.
// Adding fk_bookings_boats_boat_id reads all of marina.bookings, and blocks writes to it and to marina.boats meanwhile.
// Adding fk_bookings_clubs_club_id reads all of marina.bookings, and blocks writes to it and to marina.clubs meanwhile.
// Adding fk_sails_clubs_club_id reads all of marina.sails, and blocks writes to it and to marina.clubs meanwhile.
// Building boats_search reads all of marina.boats, and blocks writes to it meanwhile.
export const migration: Migration = {
  format: 1,
  id: '20261224151201_Clubs',

  up(m) {
    m.dropConstraint({ table: 'bookings', schema: 'marina', name: 'fk_bookings_berths_berth_code' });
    m.dropConstraint({ table: 'bookings', schema: 'marina', name: 'fk_bookings_boats_boat_id' });
    m.dropConstraint({ table: 'berths', schema: 'marina', name: 'pk_berths' });
    m.dropIndex({ name: 'ix_boats_name', schema: 'marina' });
    m.dropIndex({ name: 'ix_bookings_berth_code_night', schema: 'marina' });
    m.createTable({
      name: 'clubs',
      schema: 'marina',
      columns: [
        { name: 'id', type: 'integer', identity: 'byDefault' },
        { name: 'name', type: 'character varying(100)' },
      ],
      primaryKey: { name: 'pk_clubs', columns: ['id'] },
    });
    m.addColumn({ table: 'berths', schema: 'marina', name: 'club_id', type: 'integer', fill: '1' });
    m.addColumn({ table: 'boats', schema: 'marina', name: 'club_id', type: 'integer', fill: '1' });
    m.addColumn({ table: 'boats', schema: 'marina', name: 'description', type: 'text', fillSql: "''" });
    m.addColumn({
      table: 'boats',
      schema: 'marina',
      name: 'created_at',
      type: 'timestamp with time zone',
      fillSql: 'now()',
    });
    m.addColumn({
      table: 'boats',
      schema: 'marina',
      name: 'updated_at',
      type: 'timestamp with time zone',
      fillSql: 'now()',
    });
    m.addColumn({
      table: 'boats',
      schema: 'marina',
      name: 'deleted_at',
      type: 'timestamp with time zone',
      nullable: true,
    });
    m.addColumn({ table: 'bookings', schema: 'marina', name: 'club_id', type: 'integer', fill: '1' });
    m.addColumn({
      table: 'bookings',
      schema: 'marina',
      name: 'price',
      type: 'numeric(8,2)',
      fillSql: '(select nightly_rate from marina.berths where code = berth_code)',
    });
    m.addColumn({ table: 'sails', schema: 'marina', name: 'club_id', type: 'integer', fill: '1' });
    m.addColumn({
      table: 'sails',
      schema: 'marina',
      name: 'deleted_at',
      type: 'timestamp with time zone',
      nullable: true,
    });
    m.insertRows({
      table: 'clubs',
      schema: 'marina',
      rows: [
        { id: '1', name: 'North Sound' },
        { id: '2', name: 'South Bay' },
      ],
    });
    m.insertRows({ table: 'berths', schema: 'marina', rows: [{ club_id: '2', code: 'C1', nightly_rate: '30.00' }] });
    m.updateRows({ table: 'berths', schema: 'marina', where: { code: 'A1' }, values: { club_id: '1' } });
    m.updateRows({ table: 'berths', schema: 'marina', where: { code: 'B1' }, values: { club_id: '1' } });
    m.catchUpSequence({ table: 'clubs', schema: 'marina', name: 'id' });
    m.addPrimaryKey({ table: 'berths', schema: 'marina', name: 'pk_berths', columns: ['club_id', 'code'] });
    // Added by hand: names become unique within a club.
    m.sql(`update marina.boats set name = left(name, 180) || ' #' || id
      where id not in (select min(id) from marina.boats group by name)`);
    m.createIndex({
      table: 'boats',
      schema: 'marina',
      name: 'ix_boats_club_id_name',
      columns: [{ name: 'club_id' }, { name: 'name' }],
      unique: true,
      filter: 'deleted_at is null',
    });
    m.createIndex({
      table: 'bookings',
      schema: 'marina',
      name: 'ix_bookings_club_id_berth_code_night',
      columns: [{ name: 'club_id' }, { name: 'berth_code' }, { name: 'night' }],
      unique: true,
    });
    m.createIndex({ table: 'sails', schema: 'marina', name: 'ix_sails_club_id', columns: [{ name: 'club_id' }] });
    m.addForeignKey({
      table: 'berths',
      schema: 'marina',
      name: 'fk_berths_clubs_club_id',
      columns: ['club_id'],
      principal: { name: 'clubs', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'boats',
      schema: 'marina',
      name: 'fk_boats_clubs_club_id',
      columns: ['club_id'],
      principal: { name: 'clubs', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'bookings',
      schema: 'marina',
      name: 'fk_bookings_berths_club_id_berth_code',
      columns: ['club_id', 'berth_code'],
      principal: { name: 'berths', schema: 'marina' },
      principalColumns: ['club_id', 'code'],
      onDelete: 'restrict',
    });
    m.addForeignKey({
      table: 'bookings',
      schema: 'marina',
      name: 'fk_bookings_boats_boat_id',
      columns: ['boat_id'],
      principal: { name: 'boats', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'restrict',
    });
    m.addForeignKey({
      table: 'bookings',
      schema: 'marina',
      name: 'fk_bookings_clubs_club_id',
      columns: ['club_id'],
      principal: { name: 'clubs', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.addForeignKey({
      table: 'sails',
      schema: 'marina',
      name: 'fk_sails_clubs_club_id',
      columns: ['club_id'],
      principal: { name: 'clubs', schema: 'marina' },
      principalColumns: ['id'],
      onDelete: 'cascade',
    });
    m.createObject({
      type: 'index',
      name: 'boats_search',
      schema: 'marina',
      on: 'boats',
      sql: 'create index "boats_search" on "marina"."boats" using "gin" (to_tsvector(\'english\', description))',
    });
    m.createObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'berths',
      sql: 'create policy "club" on "marina"."berths" using (club_id = nullif(current_setting(\'app.club_id\', true), \'\')::integer)',
    });
    m.createObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'boats',
      sql: 'create policy "club" on "marina"."boats" using (club_id = nullif(current_setting(\'app.club_id\', true), \'\')::integer)',
    });
    m.createObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'bookings',
      sql: 'create policy "club" on "marina"."bookings" using (club_id = nullif(current_setting(\'app.club_id\', true), \'\')::integer)',
    });
    m.createObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'sails',
      sql: 'create policy "club" on "marina"."sails" using (club_id = nullif(current_setting(\'app.club_id\', true), \'\')::integer)',
    });
    m.createObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'berths',
      sql: 'alter table "marina"."berths" enable row level security',
    });
    m.createObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'boats',
      sql: 'alter table "marina"."boats" enable row level security',
    });
    m.createObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'bookings',
      sql: 'alter table "marina"."bookings" enable row level security',
    });
    m.createObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'sails',
      sql: 'alter table "marina"."sails" enable row level security',
    });
  },

  down(m) {
    m.dropObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'sails',
      sql: 'alter table "marina"."sails" disable row level security',
    });
    m.dropObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'bookings',
      sql: 'alter table "marina"."bookings" disable row level security',
    });
    m.dropObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'boats',
      sql: 'alter table "marina"."boats" disable row level security',
    });
    m.dropObject({
      type: 'row-level security',
      name: 'enabled',
      schema: 'marina',
      on: 'berths',
      sql: 'alter table "marina"."berths" disable row level security',
    });
    m.dropObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'sails',
      sql: 'drop policy "club" on "marina"."sails"',
    });
    m.dropObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'bookings',
      sql: 'drop policy "club" on "marina"."bookings"',
    });
    m.dropObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'boats',
      sql: 'drop policy "club" on "marina"."boats"',
    });
    m.dropObject({
      type: 'policy',
      name: 'club',
      schema: 'marina',
      on: 'berths',
      sql: 'drop policy "club" on "marina"."berths"',
    });
    m.dropObject({
      type: 'index',
      name: 'boats_search',
      schema: 'marina',
      on: 'boats',
      sql: 'drop index "marina"."boats_search"',
    });
    m.dropConstraint({ table: 'berths', schema: 'marina', name: 'fk_berths_clubs_club_id' });
    m.dropConstraint({ table: 'boats', schema: 'marina', name: 'fk_boats_clubs_club_id' });
    m.dropConstraint({ table: 'bookings', schema: 'marina', name: 'fk_bookings_berths_club_id_berth_code' });
    m.dropConstraint({ table: 'bookings', schema: 'marina', name: 'fk_bookings_boats_boat_id' });
    m.dropConstraint({ table: 'bookings', schema: 'marina', name: 'fk_bookings_clubs_club_id' });
    m.dropConstraint({ table: 'sails', schema: 'marina', name: 'fk_sails_clubs_club_id' });
    m.dropConstraint({ table: 'berths', schema: 'marina', name: 'pk_berths' });
    m.dropIndex({ name: 'ix_boats_club_id_name', schema: 'marina' });
    m.dropIndex({ name: 'ix_bookings_club_id_berth_code_night', schema: 'marina' });
    m.dropIndex({ name: 'ix_sails_club_id', schema: 'marina' });
    m.deleteRows({ table: 'berths', schema: 'marina', keys: [{ club_id: '2', code: 'C1' }] });
    m.dropColumn({ table: 'berths', schema: 'marina', name: 'club_id' });
    m.dropColumn({ table: 'boats', schema: 'marina', name: 'club_id' });
    m.dropColumn({ table: 'boats', schema: 'marina', name: 'description' });
    m.dropColumn({ table: 'boats', schema: 'marina', name: 'created_at' });
    m.dropColumn({ table: 'boats', schema: 'marina', name: 'updated_at' });
    m.dropColumn({ table: 'boats', schema: 'marina', name: 'deleted_at' });
    m.dropColumn({ table: 'bookings', schema: 'marina', name: 'club_id' });
    m.dropColumn({ table: 'bookings', schema: 'marina', name: 'price' });
    m.dropColumn({ table: 'sails', schema: 'marina', name: 'club_id' });
    m.dropColumn({ table: 'sails', schema: 'marina', name: 'deleted_at' });
    m.dropTable({ name: 'clubs', schema: 'marina' });
    m.addPrimaryKey({ table: 'berths', schema: 'marina', name: 'pk_berths', columns: ['code'] });
    m.createIndex({ table: 'boats', schema: 'marina', name: 'ix_boats_name', columns: [{ name: 'name' }] });
    m.createIndex({
      table: 'bookings',
      schema: 'marina',
      name: 'ix_bookings_berth_code_night',
      columns: [{ name: 'berth_code' }, { name: 'night' }],
      unique: true,
    });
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
  },
};
