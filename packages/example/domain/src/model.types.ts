// Written by `keelson reflect`. Do not edit.
// Format 1, from ["."]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Berth } from './berth.js';
import { Boat } from './boat.js';
import { Booking } from './booking.js';
import { Sail } from './sail.js';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Berth,
      name: 'Berth',
      members: {
        code: { kind: 'string' },
        nightlyRate: { kind: 'decimal' },
      },
    },
    {
      class: Boat,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        sails: { class: Sail, array: true },
        bookings: { class: Booking, array: true },
      },
    },
    {
      class: Booking,
      name: 'Booking',
      members: {
        id: { kind: 'uuid' },
        night: { kind: 'dateOnly' },
        boatId: { kind: 'integer' },
        boat: { class: Boat, optional: true },
        berthCode: { kind: 'string' },
        berth: { class: Berth, optional: true },
      },
    },
    {
      class: Sail,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        kind: { kind: 'string', enum: { members: { main: 'main', jib: 'jib', spinnaker: 'spinnaker' } } },
        area: { kind: 'double' },
        boatId: { kind: 'integer' },
        boat: { class: Boat, optional: true },
      },
    },
  ],
};
