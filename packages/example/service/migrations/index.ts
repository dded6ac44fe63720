// Written by `keelson migrations`. After a merge, run `keelson migrations merge` to write it again.
import type { Migration } from 'keelson';
import { migration as m20261221130715_Initial } from './20261221130715_Initial.js';
import { migration as m20261224151201_Clubs } from './20261224151201_Clubs.js';
import { migration as m20261224151208_MemberRole } from './20261224151208_MemberRole.js';

export const migrations: readonly Migration[] = [
  m20261221130715_Initial,
  m20261224151201_Clubs,
  m20261224151208_MemberRole,
];
