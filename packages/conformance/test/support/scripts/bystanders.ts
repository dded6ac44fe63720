import assert from 'node:assert/strict';
import { KeelsonError } from 'keelson';
import type { Step } from './edits';
import { idOf, keyOf } from './reference';
import { includable, isOwnMember, type Stage } from './stage';

/** All that can be reached from the entities, by identity, so that any change to one shows. */
export function fingerprint(roots: readonly unknown[]): unknown[] {
  const objects = new Set(roots);
  const seen: unknown[] = [];
  for (const object of objects) {
    for (const [name, value] of Object.entries(object as object)) {
      seen.push(name, value);
      if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) objects.add(value);
    }
  }
  return seen;
}

export async function assertRefusedWithoutTrace(roots: readonly unknown[], call: () => unknown): Promise<void> {
  const before = fingerprint(roots);
  await assert.rejects(async () => call(), KeelsonError);
  const after = fingerprint(roots);
  const at = before.findIndex((value, index) => !Object.is(value, after[index]));
  assert.ok(
    at < 0 && after.length === before.length,
    `A refused call changed an entity, near ${String(before[at - (at % 2)])}.`,
  );
}

async function trackedPair(stage: Stage) {
  const row = stage.random.pick(stage.rows.filter((each) => stage.query(each) && stage.isFree(each)));
  return row && { row, entity: await stage.entity(row), copy: await stage.query(row).asNoTracking().single() };
}

/** Steps that are no edit, and so must not change what is stored. */
export const bystanders: Record<string, Step> = {
  async loadAll(stage) {
    const type = stage.random.pick(stage.rows)?.type;
    const count = stage.random.pick([1, 2, 100])!;
    if (type) await stage.db.set(type.rootType.class!).take(count).toArray();
    return type && `load ${count} of ${type.name}`;
  },

  async include(stage) {
    const type = stage.random.pick(stage.rows)?.type;
    const navigation = type && stage.random.pick(includable(type));
    if (!type || !navigation) return;
    const way = stage.random.pick(['whole', 'single', 'untracked', 'filtered'])!;
    const set: any = stage.db.set(type.class!);
    const isFiltered = way === 'filtered' && (navigation.memberKind === 'skipNavigation' || navigation.isCollection);
    const query = isFiltered
      ? set.include(navigation.name, (items: any) => items.take(1))
      : set.include(navigation.name);
    await (way === 'untracked' ? query.asNoTracking() : way === 'single' ? query.asSingleQuery() : query).toArray();
    return `include ${navigation.displayName}, ${way}`;
  },

  async detect(stage) {
    stage.db.changeTracker.detectChanges();
    return 'detect';
  },

  async refuseSecondInstance(stage) {
    const pair = await trackedPair(stage);
    if (!pair) return;
    // One that is added over a one-to-one takes the other's place.
    const isOneToOne = pair.row.type.foreignKeys.some(({ isUnique }) => isUnique);
    const call = stage.random.pick((['attach', 'update', 'add'] as const).slice(0, isOneToOne ? 2 : 3))!;
    await assertRefusedWithoutTrace([pair.entity, pair.copy], () => stage.db[call](pair.copy));
    return `refused ${call} of ${idOf(pair.row)}`;
  },

  async refuseHalfARange(stage) {
    const pair = await trackedPair(stage);
    const key =
      pair &&
      stage.random.pick(
        pair.row.type.referencingForeignKeys.filter(
          (each) => each.toPrincipal?.access && !each.toPrincipal.holder && !each.isOwnership,
        ),
      );
    if (!pair || !key) return;
    const child = Object.assign(new (key.dependent.concreteTypes[0]!.class as any)(), {
      [key.toPrincipal!.name]: pair.entity,
    });
    await assertRefusedWithoutTrace([pair.entity, child], () => stage.db.updateRange([child, pair.copy]));
    return `refused updateRange with a child of ${idOf(pair.row)}`;
  },

  async refuseSetValues(stage) {
    const pair = await trackedPair(stage);
    const owned = pair?.row.type.ownedValues.find(({ holder }) => !holder);
    const property = pair?.row.type.properties.find(
      (each) => isOwnMember(each) && !keyOf(pair.row).includes(pair.row.values.get(each)),
    );
    if (!pair || !owned || !property) return;
    const values = { [property.name]: stage.graph.value(property), [owned.name]: { noSuchMember: 1 } };
    await assertRefusedWithoutTrace([pair.entity], () => stage.db.entry(pair.entity).currentValues.setValues(values));
    return `refused setValues of ${idOf(pair.row)}`;
  },
};
