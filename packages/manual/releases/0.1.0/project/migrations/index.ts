// Written by `keelson migrations`. After a merge, run `keelson migrations merge` to write it again.
import type { Migration } from 'keelson';
import { migration as m20261224144134_Initial } from './20261224144134_Initial.js';
import { migration as m20261224144143_RenameTitle } from './20261224144143_RenameTitle.js';
import { migration as m20261224144152_Handwritten } from './20261224144152_Handwritten.js';

export const migrations: readonly Migration[] = [
  m20261224144134_Initial,
  m20261224144143_RenameTitle,
  m20261224144152_Handwritten,
];
