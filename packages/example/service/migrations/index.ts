// Written by `keelson migrations`. After a merge, run `keelson migrations merge` to write it again.
import type { Migration } from 'keelson';
import { migration as m20261221130715_Initial } from './20261221130715_Initial.js';

export const migrations: readonly Migration[] = [m20261221130715_Initial];
