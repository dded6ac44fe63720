// Written by `keelson reflect`. Do not edit.
// Format 1, from ["entities.ts"]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Address, Boat, Club, Flag, LogLine, Yacht } from './entities.js';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Address,
      name: 'Address',
      members: {
        street: { kind: 'string' },
        postcode: { kind: 'string', optional: true },
      },
    },
    {
      class: Boat,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        rig: { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Ketch: 1, Yawl: 2 } } },
        status: { kind: 'string', enum: { members: { afloat: 'afloat', ashore: 'ashore' } } },
        price: { kind: 'decimal' },
        built: { kind: 'dateOnly', optional: true },
        seenAt: { kind: 'timestamp', nullable: true },
        hull: { kind: 'bigint' },
        colours: { kind: 'string', array: true },
        log: { class: LogLine, array: true },
        version: { kind: 'integer' },
        club: { class: Club, optional: true },
        flags: { class: Flag, array: true },
      },
    },
    {
      class: Club,
      name: 'Club',
      members: {
        id: { kind: 'uuid' },
        name: { kind: 'string' },
        office: { class: Address },
        branches: { class: Address, array: true },
        boats: { class: Boat, array: true },
      },
    },
    {
      class: Flag,
      name: 'Flag',
      members: {
        id: { kind: 'integer' },
        meaning: { kind: 'string' },
        boats: { class: Boat, array: true },
      },
    },
    {
      class: LogLine,
      name: 'LogLine',
      members: {
        at: { kind: 'timestamp' },
        by: { kind: 'string' },
        rig: { kind: 'integer', optional: true, enum: { name: 'Rig', members: { Sloop: 0, Ketch: 1, Yawl: 2 } } },
      },
    },
    {
      class: Yacht,
      name: 'Yacht',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        rig: { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Ketch: 1, Yawl: 2 } } },
        status: { kind: 'string', enum: { members: { afloat: 'afloat', ashore: 'ashore' } } },
        price: { kind: 'decimal' },
        built: { kind: 'dateOnly', optional: true },
        seenAt: { kind: 'timestamp', nullable: true },
        hull: { kind: 'bigint' },
        colours: { kind: 'string', array: true },
        log: { class: LogLine, array: true },
        version: { kind: 'integer' },
        club: { class: Club, optional: true },
        flags: { class: Flag, array: true },
        cabins: { kind: 'integer' },
        tender: { kind: 'string', optional: true },
      },
    },
  ],
};
