import { buildModel, type EntityTypeBuilder, type ModelBuilder, sqlObjectsOf } from '@keelson/model';
import { createScript, findDrift, readObjects } from '@keelson/schema';
import { type Answers, type StoredModel, storedModelOf } from '../../src';
import { change, type Scratch, stateOf } from './database';

export class Boat {}
export class Listed {}

export type Configure = (boat: EntityTypeBuilder<Boat>, model: ModelBuilder) => unknown;

/** A model with the table `boats (id, name, length)`, and whatever the calls add. */
export function harbour(...calls: Configure[]): StoredModel {
  const model = buildModel({
    contextName: 'Harbour',
    sets: [{ name: 'boats', class: Boat }],
    onModelCreating(builder) {
      const boat = builder.entity(Boat);
      boat.property('id', 'integer').valueGeneratedNever();
      boat.property('name', 'string').hasMaxLength(20);
      boat.property('length', 'integer');
      boat.hasKey('id');
      for (const call of calls) call(boat, builder);
    },
  });
  return storedModelOf(model);
}

/** Declares the view `listed`. */
export function listed(definition: string, materialized?: boolean): Configure {
  return (_, model) => {
    const view = model.entity(Listed).hasNoKey().toView('listed', { definition, materialized });
    view.property('name', 'string');
  };
}

async function everythingIn({ session }: Scratch): Promise<unknown> {
  const { objects } = await readObjects(session);
  const sql = objects.flatMap(({ declaration, on }) => sqlObjectsOf(declaration, on).map(({ create }) => create));
  // The names of `not null` constraints depend on a table's history, and no migration drops a schema.
  return [await stateOf(session, 'false'), sql.filter((each) => !/rename constraint|^create schema/.test(each)).sort()];
}

/** Migrates there and back over `rows`. Each way must end as a new database would, without drift. `between` looks at the far end. */
export async function roundTrip(
  scratch: Scratch,
  [from, to]: readonly [StoredModel, StoredModel],
  { rows = '', answers, between }: { rows?: string; answers?: Answers; between?: () => Promise<unknown> } = {},
): ReturnType<typeof change> {
  const fresh: unknown[] = [];
  for (const { schema } of [from, to]) {
    await scratch.session.executeScript(createScript(schema));
    fresh.push(await everythingIn(scratch));
    await scratch.clear();
  }
  const diff = await change(scratch, from, rows, to, answers);
  expect(await everythingIn(scratch)).toEqual(fresh[1]);
  expect(await findDrift(scratch.session, to.schema)).toEqual([]);
  await between?.();
  await diff.revert();
  expect(await everythingIn(scratch)).toEqual(fresh[0]);
  return diff;
}
