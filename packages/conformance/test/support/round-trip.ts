import assert from 'node:assert/strict';
import type { DbContext, EntityEntry } from 'keelson';
import { printable } from './printable';
import { SampleGraph, savedTypes } from './sample-graph';

/** Saves a graph, reads it in a fresh context, changes it and deletes it. Gives the number of rows that it had. */
export async function roundTrip(open: () => DbContext): Promise<number> {
  const seeded = new Set(describe(await loadAll(open())));
  const expectStored = async (db: DbContext): Promise<DbContext> => {
    assert.equal(db.changeTracker.hasChanges(), false);
    const fresh = await loadAll(open());
    const own = (rows: string[]): string[] => rows.filter((row) => !seeded.has(row));
    assert.deepEqual(own(describe(fresh)), own(describe(db)));
    return fresh;
  };
  const ownEntries = (db: DbContext): EntityEntry[] => db.changeTracker.entries().filter((e) => !seeded.has(rowOf(e)));

  const first = open();
  const graph = addGraph(first);
  const rows = first.changeTracker.entries().length;
  assert.equal(await first.saveChanges(), rows);

  const second = await expectStored(first);
  for (const { properties, metadata } of ownEntries(second)) {
    for (const property of properties) {
      const { kind, allowedValues } = property.metadata.valueType;
      // A unique member with few possible values has none to spare.
      const fixed = [
        ...metadata.keys,
        ...metadata.indexes.filter((i) => i.isUnique && (kind === 'boolean' || allowedValues)),
      ];
      const isFixed = fixed.some((each) => each.properties.includes(property.metadata));
      if (!isFixed && graph.isGiven(metadata, property.metadata))
        property.currentValue = graph.value(property.metadata);
    }
  }
  await second.saveChanges();

  const third = await expectStored(second);
  third.removeRange(
    ownEntries(third).flatMap(({ entity, metadata }) => (metadata.class && !metadata.ownership ? [entity] : [])),
  );
  assert.equal(await third.saveChanges(), rows);
  assert.deepEqual(describe(await loadAll(open())), [...seeded]);
  return rows;
}

export function graphFor(db: DbContext): SampleGraph {
  return new SampleGraph(
    savedTypes(db).some((type) => type.foreignKeys.some((key) => !key.toPrincipal && !key.toDependent)),
  );
}

/** Adds an entity of each of the types, with all that it needs. */
export function addGraph(db: DbContext, graph = graphFor(db), types = savedTypes(db)): SampleGraph {
  graph.made.length = graph.byKey.length = 0;
  for (const type of types) graph.entity(type);
  db.addRange(graph.made.map(({ entity }) => entity));
  for (const { properties, metadata, state } of db.changeTracker.entries()) {
    for (const property of state === 'Added' ? properties : []) {
      if (property.currentValue !== undefined || !graph.isGiven(metadata, property.metadata)) continue;
      property.currentValue = graph.value(property.metadata);
    }
  }
  for (const { foreignKey, dependent, principal } of graph.byKey) {
    db.changeTracker.detectChanges();
    foreignKey.properties.forEach(({ path }, at) => {
      const key = db.entry(principal).property(foreignKey.principalKey.properties[at]!.path);
      db.entry(dependent).property(path).currentValue = key.currentValue;
    });
  }
  return graph;
}

async function loadAll(db: DbContext): Promise<DbContext> {
  for (const type of savedTypes(db)) {
    await db.set(type.rootType.class!).toArray();
    for (const { name, access } of type.skipNavigations) if (access) await db.set(type.class!).include(name).toArray();
  }
  return db;
}

function describe(db: DbContext): string[] {
  return db.changeTracker.entries().map(rowOf).sort();
}

function rowOf({ metadata, properties }: EntityEntry): string {
  const values = properties.map(({ metadata, currentValue }) => [metadata.path, currentValue ?? null]);
  return `${metadata.name} ${JSON.stringify(values, (_, value) => printable(value))}`;
}
