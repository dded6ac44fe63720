import type { Migration } from 'keelson';

// Building IX_clubs_name blocks writes to clubs. For a large table, add `concurrently: true` to that step.
export const migration: Migration = {
  format: 1,
  id: '20261224144143_RenameTitle',

  up(m) {
    m.renameIndex({ name: 'IX_boats_title', to: 'IX_boats_name' });
    m.renameColumn({ table: 'boats', name: 'title', to: 'name' });
    m.alterColumnType({ table: 'boats', name: 'name', from: 'character varying(40)', to: 'character varying(80)' });
    m.addColumn({ table: 'boats', name: 'tender', type: 'text', nullable: true });
    m.insertRows({ table: 'flags', rows: [{ id: '2', meaning: 'pilot aboard' }] });
    m.catchUpSequence({ table: 'flags', name: 'id' });
    m.createIndex({ table: 'clubs', name: 'IX_clubs_name', columns: [{ name: 'name' }], unique: true });
  },

  down(m) {
    m.dropIndex({ name: 'IX_boats_name' });
    m.dropIndex({ name: 'IX_clubs_name' });
    m.deleteRows({ table: 'flags', keys: [{ id: '2' }] });
    m.renameColumn({ table: 'boats', name: 'name', to: 'title' });
    m.alterColumnType({ table: 'boats', name: 'title', from: 'character varying(80)', to: 'character varying(40)' });
    m.dropColumn({ table: 'boats', name: 'tender' });
    m.createIndex({ table: 'boats', name: 'IX_boats_title', columns: [{ name: 'title' }] });
  },
};
