import { EntityState, type ForeignKeyMetadata } from 'keelson';
import { addGraph } from '../round-trip';
import { savedTypes } from '../sample-graph';
import { idOf, isFree, type Row } from './reference';
import { isOwnMember, type Stage } from './stage';

/** Makes one edit on the entities and in the reference, and says which. Nothing where the rows allow none. */
export type Step = (stage: Stage) => Promise<string | undefined>;

/** A dependent with a relationship that can be changed by itself. */
function pickLink(stage: Stage, isFit: (key: ForeignKeyMetadata) => unknown) {
  const isMovable = (row: Row, key: ForeignKeyMetadata) =>
    isFree(row.type, key) &&
    key.properties.every((property) => !property.holder) &&
    !row.type.indexes.some(
      (index) => index.isUnique && index.properties.some((each) => key.properties.includes(each)) && !key.isUnique,
    );
  const links = stage.rows.flatMap((child) =>
    child.type.foreignKeys.filter((key) => isMovable(child, key) && isFit(key)).map((key) => ({ child, key })),
  );
  const link = stage.random.pick(links);
  return link && { ...link, parent: stage.reference.principalOf(link.child, link.key) };
}

function setKey(stage: Stage, entity: object, row: Row, key: ForeignKeyMetadata): void {
  for (const property of key.properties)
    stage.db.entry(entity).property(property.path).currentValue = row.values.get(property);
}

const collectionOf = (key: ForeignKeyMetadata) =>
  key.toDependent?.access && !key.isUnique ? key.toDependent.name : undefined;

export const edits: Record<string, Step> = {
  async set(stage) {
    const row = stage.random.pick(stage.rows.filter((each) => !stage.stale.has(idOf(each))));
    const entity = row && (await stage.entity(row));
    const change = row && stage.change(row);
    if (!change) return;
    const entry = stage.db.entry(entity);
    if (isOwnMember(change.property) && stage.random.oneIn(2))
      entry.currentValues.setValues({ [change.property.name]: change.value });
    else entry.property(change.property.path).currentValue = change.value;
    return `set ${change.property.path} of ${idOf(row)}`;
  },

  async add(stage) {
    const before = new Set(stage.db.changeTracker.entries().map(({ entity }) => entity));
    addGraph(stage.db, stage.graph, [stage.random.pick(savedTypes(stage.db))!]);
    stage.added.push(...stage.db.changeTracker.entries().filter(({ entity }) => !before.has(entity)));
    return `add ${stage.graph.made[0]!.type.name}`;
  },

  async move(stage) {
    const link = pickLink(stage, (key) => !key.isUnique);
    const target =
      link && stage.random.pick(stage.reference.principalsFor(link.key).filter((row) => row !== link.parent));
    if (!link || !target || !stage.take([link.child, link.parent, target])) return;
    const { child, key } = link;
    const entity = await stage.entity(child);
    const [reference, collection] = [key.toPrincipal?.access && key.toPrincipal.name, collectionOf(key)];
    const way = stage.random.pick([
      'key',
      ...(reference ? ['reference'] : []),
      ...(collection ? ['push', 'new array', 'frozen array'] : []),
    ]);
    stage.reference.point(child, key, target);
    const parent = way === 'key' ? undefined : await stage.entity(target);
    if (way === 'key') setKey(stage, entity, child, key);
    else if (way === 'reference') entity[reference!] = parent;
    else if (way === 'push' && parent[collection!] && !Object.isFrozen(parent[collection!]))
      parent[collection!].push(entity);
    else {
      // An array in the place of none says what the collection holds, so it must be known.
      if (!parent[collection!])
        await stage.db
          .entry(parent)
          .collection(collection as never)
          .load();
      parent[collection!] = (way === 'frozen array' ? Object.freeze : Array.from)([...parent[collection!], entity]);
    }
    return `move ${idOf(child)} to ${idOf(target)} by ${way}`;
  },

  async shareArray(stage) {
    const link = pickLink(stage, collectionOf);
    const { reference } = stage;
    const target =
      link &&
      stage.random.pick(
        reference.principalsFor(link.key).filter((row) => reference.dependentsOf(row, link.key).length === 0),
      );
    const children = link?.parent ? reference.dependentsOf(link.parent, link.key) : [];
    if (!link?.parent || !target || !stage.take([link.parent, target, ...children])) return;
    const name = collectionOf(link.key)!;
    const [from, to] = [await stage.entity(link.parent), await stage.entity(target)];
    await stage.db
      .entry(from)
      .collection(name as never)
      .load();
    to[name] = from[name];
    for (const child of children) reference.point(child, link.key, target);
    return `give ${idOf(target)} the array ${name} of ${idOf(link.parent)}`;
  },

  async clear(stage) {
    const link = pickLink(stage, (key) => !key.isRequired);
    if (!link?.parent || !stage.take([link.child, link.parent])) return;
    const { child, key } = link;
    const entity = await stage.entity(child);
    const [reference, collection] = [key.toPrincipal?.access && key.toPrincipal.name, collectionOf(key)];
    const way = stage.random.pick([
      'key',
      ...(reference && entity[reference] !== null ? ['null'] : []),
      ...(collection ? ['filter'] : []),
    ]);
    stage.reference.point(child, key, undefined);
    if (way === 'key') setKey(stage, entity, child, key);
    else if (way === 'null') entity[reference!] = null;
    else {
      const parent = await stage.entity(link.parent);
      parent[collection!] = parent[collection!].filter((each: unknown) => each !== entity);
    }
    return `clear ${key.properties[0]!.path} of ${idOf(child)} by ${way}`;
  },

  async replaceByCopies(stage) {
    const link = pickLink(stage, collectionOf);
    const children = link?.parent ? stage.reference.dependentsOf(link.parent, link.key) : [];
    if (!link?.parent || children.includes(link.parent) || !children.every((row) => stage.query(row))) return;
    const neighbours = children.flatMap((row) =>
      row.type.foreignKeys.map((key) => stage.reference.principalOf(row, key)),
    );
    if (!stage.take([...children, ...neighbours])) return;
    const [name, parent] = [collectionOf(link.key)!, await stage.entity(link.parent)];
    await stage.db
      .entry(parent)
      .collection(name as never)
      .load();
    const copies = [];
    for (const row of children) copies.push(stage.db.entry(await stage.entity(row)).currentValues.toObject() as any);
    const change = stage.change(children[0]!, isOwnMember);
    if (change) copies[0][change.property.name] = change.value;
    parent[name] = copies;
    stage.db.changeTracker.detectChanges();
    return `replace ${name} of ${idOf(link.parent)} by copies`;
  },

  async remove(stage) {
    const row = stage.random.pick(stage.rows);
    const outcome = row && stage.reference.consequencesOf(row);
    if (!outcome) return;
    const principals = outcome.gone.flatMap((each) =>
      each.type.foreignKeys.map((key) => stage.reference.principalOf(each, key)),
    );
    if (!stage.take([...outcome.gone, ...outcome.cleared.map((each) => each.row), ...principals])) return;
    const isByDatabase = outcome.keys.every(
      (key) => key.isOwnership || (key.placements.length > 0 && /^(Cascade|SetNull)$/.test(key.deleteBehavior)),
    );
    // The database changes what is not tracked, and the context would go on holding what lies beyond it.
    const affected = [...outcome.gone, ...outcome.cleared.map((each) => each.row)].filter(
      (each) => stage.rows.includes(each) && each !== row,
    );
    const needsLoading = !isByDatabase || stage.random.oneIn(2);
    for (const each of affected) needsLoading ? await stage.entity(each) : stage.stale.add(idOf(each));
    const canBeDetached =
      stage.query(row) &&
      !stage.isTracked(row) &&
      !row.type.properties.some((each) => each.isConcurrencyToken && !each.access);
    const isDetached = canBeDetached && stage.random.oneIn(2);
    stage.db.remove(isDetached ? await stage.query(row).asNoTracking().single() : await stage.entity(row));
    // The end of a chain is removed too, which the same save's cascade may reach first.
    const last = affected.filter((each) => outcome.gone.includes(each)).at(-1);
    if (last && stage.random.oneIn(2)) stage.db.remove(await stage.entity(last));
    stage.reference.delete(row);
    return `remove ${isDetached ? 'detached ' : ''}${idOf(row)}${needsLoading ? '' : ', dependents not loaded'}`;
  },

  async softDelete(stage) {
    const row = stage.random.pick(stage.rows);
    if (!row || !stage.take([row])) return;
    const entity = await stage.entity(row);
    stage.db.remove(entity);
    if (stage.random.oneIn(2)) stage.db.changeTracker.detectChanges();
    stage.db.entry(entity).state = EntityState.Modified;
    const change = stage.change(row);
    if (change) stage.db.entry(entity).property(change.property.path).currentValue = change.value;
    return `turn the delete of ${idOf(row)} into an update`;
  },

  async updateDetached(stage) {
    const row = stage.random.pick(stage.rows.filter((each) => stage.query(each)));
    if (!row || row.type.properties.some((each) => each.isConcurrencyToken && !each.access)) return;
    if (stage.isTracked(row) || !stage.take([row])) return;
    const entity = await stage.query(row).asNoTracking().single();
    const isAttached = stage.random.oneIn(2);
    if (isAttached) stage.db.attach(entity);
    const change = stage.change(row, (each) => isOwnMember(each) && (isAttached || !each.isConcurrencyToken));
    if (change) entity[change.property.name] = change.value;
    if (!isAttached) stage.db.update(entity);
    // It does not know its shadows, so its relationships are not as the context would have read them.
    if (row.type.properties.some(({ access }) => !access)) stage.stale.add(idOf(row));
    return `${isAttached ? 'attach' : 'update'} detached ${idOf(row)}`;
  },

  async link(stage) {
    const { reference, random } = stage;
    const owner = random.pick(stage.rows.filter(({ type }) => type.skipNavigations.some(({ access }) => access)));
    const skip = owner && random.pick(owner.type.skipNavigations.filter(({ access }) => access));
    const target = skip && random.pick(reference.principalsFor(skip.targetForeignKey));
    if (!owner || !skip || !target || !stage.take([owner, target])) return;
    const joins = reference
      .dependentsOf(owner, skip.foreignKey)
      .filter((row) => reference.principalOf(row, skip.targetForeignKey) === target);
    const entity = await stage.entity(owner);
    if (joins.length > 0 && random.oneIn(2)) {
      await stage.db
        .entry(entity)
        .collection(skip.name as never)
        .load();
      entity[skip.name].splice(entity[skip.name].indexOf(await stage.entity(target)), 1);
      for (const join of joins) reference.delete(join);
      return `unlink ${idOf(target)} from ${idOf(owner)}`;
    }
    const key = target.type.primaryKey!.properties;
    const isDetached =
      key.every(({ identity }) => identity) && stage.query(target) && !stage.isTracked(target) && random.oneIn(2);
    const other = isDetached ? await stage.query(target).asNoTracking().single() : await stage.entity(target);
    entity[skip.name] = [...new Set([...(entity[skip.name] ?? []), other])];
    if (isDetached) stage.db.changeTracker.detectChanges();
    if (joins.length === 0) {
      const blank = skip.joinType.class ? new (skip.joinType.class as any)() : {};
      const join = {
        type: skip.joinType,
        values: new Map(skip.joinType.properties.map((each) => [each, blank[each.name] ?? null])),
      };
      reference.point(join, skip.foreignKey, owner);
      reference.point(join, skip.targetForeignKey, target);
      reference.rows.push(join);
    }
    return `link ${isDetached ? 'detached ' : ''}${idOf(target)} to ${idOf(owner)}${joins.length > 0 ? ' again' : ''}`;
  },
};
