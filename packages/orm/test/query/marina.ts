import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { bool, int, many, nullable, one, optional, text, typesOf } from './harness';

export class Harbour {
  id!: number;
  name!: string;
  boats: Boat[] = [];
}

export class Boat {
  id!: number;
  name!: string;
  nick!: string | null;
  length!: number;
  isAfloat!: boolean;
  note?: string;
  harbourId!: number | null;
  harbour?: Harbour;
  sails: Sail[] = [];
  crew: Sailor[] = [];
}

export class Sail {
  id!: number;
  area!: number;
  boatId!: number;
  boat?: Boat;
}

export class Sailor {
  id!: number;
  name!: string;
  count!: number;
  in!: string;
  boats: Boat[] = [];
  mentorId!: number | null;
  mentor?: Sailor;
  pupils: Sailor[] = [];
}

const types = typesOf([
  [Harbour, { id: int, name: text, boats: many(Boat) }],
  [
    Boat,
    {
      ...{ id: int, name: text, nick: nullable(text), length: int, isAfloat: bool, note: optional(text) },
      ...{ harbourId: nullable(int), harbour: one(Harbour), sails: many(Sail), crew: many(Sailor) },
    },
  ],
  [Sail, { id: int, area: int, boatId: int, boat: one(Boat) }],
  [
    Sailor,
    {
      ...{ id: int, name: text, count: int, in: text, boats: many(Boat) },
      ...{ mentorId: nullable(int), mentor: one(Sailor), pupils: many(Sailor) },
    },
  ],
]);

export class Marina extends DbContext {
  harbours = this.set(Harbour);
  boats = this.set(Boat);
  sails = this.set(Sail);
  sailors = this.set(Sailor);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Boat).property('berth', Number).isRequired(false);
  }
}

export const marinaRows = `
  insert into harbours (id, name) values (1, 'Oban'), (2, 'Wick'), (3, 'Ayr');
  insert into boats (id, name, nick, length, "isAfloat", "harbourId", berth) values
    (4, '50%_\\', null, 7, false, null, null), (3, 'Skua', 'Skua', 9, true, 2, 5),
    (2, 'Gull', null, 12, false, 1, 8), (1, 'Tern', 'T', 9, true, 1, 7);
  insert into sails (id, area, "boatId") values (5, 15, 3), (4, 40, 2), (3, 20, 1), (2, 10, 1), (1, 31, 1);
  insert into sailors (id, name, count, "in", "mentorId") values
    (1, 'Ann', 3, 'a', null), (2, 'Bo', 1, 'b', 1), (3, 'Cy', 2, 'c', 2), (4, 'Di', 2, 'd', 1);
  insert into "BoatSailor" ("boatsId", "crewId") values (1, 1), (1, 2), (2, 2), (1, 3);
`;
