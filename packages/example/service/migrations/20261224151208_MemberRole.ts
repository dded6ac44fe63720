import type { Migration } from 'keelson';

export const migration: Migration = {
  format: 1,
  id: '20261224151208_MemberRole',

  // Policies do not bind the tables' owner, so requests run under this role.
  up(m) {
    // A role belongs to the server, so another database there may have made it, or be making it now.
    m.sql(`do $$ begin
      create role marina_member;
      grant marina_member to current_user;
    exception when duplicate_object or unique_violation then null;
    end $$`);
    m.sql('grant usage on schema marina to marina_member');
    m.sql('grant select on marina.clubs, marina.berths to marina_member');
    m.sql('grant select, insert, update, delete on marina.boats, marina.sails, marina.bookings to marina_member');
  },

  down(m) {
    m.sql('revoke all on all tables in schema marina from marina_member');
    m.sql('revoke usage on schema marina from marina_member');
  },
};
