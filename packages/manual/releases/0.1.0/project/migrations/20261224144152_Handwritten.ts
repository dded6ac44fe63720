import type { Migration } from 'keelson';

export const migration: Migration = {
  format: 1,
  id: '20261224144152_Handwritten',

  up(m) {
    m.sql(`create view afloat as select name from boats where status = 'afloat'`);
  },

  down(m) {
    m.sql('drop view afloat');
  },
};
