// Written by `keelson reflect`. Do not edit.
// Format 1, from ["."]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Berth } from './berth.js';
import { Boat } from './boat.js';
import { Booking } from './booking.js';
import { ClubData } from './club-data.js';
import { Club } from './club.js';
import { Sail } from './sail.js';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Berth,
      name: 'Berth',
      members: {
        clubId: { kind: 'integer' },
        code: { kind: 'string' },
        nightlyRate: { kind: 'decimal' },
      },
    },
    {
      class: Boat,
      name: 'Boat',
      members: {
        clubId: { kind: 'integer' },
        id: { kind: 'integer' },
        name: { kind: 'string' },
        description: { kind: 'string' },
        version: { kind: 'integer' },
        createdAt: { kind: 'timestamp' },
        updatedAt: { kind: 'timestamp' },
        deletedAt: { kind: 'timestamp', nullable: true },
        sails: { class: Sail, array: true },
      },
    },
    {
      class: Booking,
      name: 'Booking',
      members: {
        clubId: { kind: 'integer' },
        id: { kind: 'uuid' },
        night: { kind: 'dateOnly' },
        price: { kind: 'decimal' },
        boatId: { kind: 'integer' },
        boat: { class: Boat, optional: true },
        berthCode: { kind: 'string' },
        berth: { class: Berth, optional: true },
      },
    },
    {
      class: ClubData,
      name: 'ClubData',
      abstract: true,
      members: {
        clubId: { kind: 'integer' },
      },
    },
    {
      class: Club,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Sail,
      name: 'Sail',
      members: {
        clubId: { kind: 'integer' },
        id: { kind: 'integer' },
        kind: { kind: 'string', enum: { members: { main: 'main', jib: 'jib', spinnaker: 'spinnaker' } } },
        area: { kind: 'double' },
        deletedAt: { kind: 'timestamp', nullable: true },
        boatId: { kind: 'integer' },
        boat: { class: Boat, optional: true },
      },
    },
  ],
};
