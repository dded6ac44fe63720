import assert from 'node:assert/strict';
import type { DbContext } from 'keelson';
import { sql } from 'kysely';
import { addGraph } from '../round-trip';
import { savedTypes } from '../sample-graph';
import { assertRefusedWithoutTrace, bystanders } from './bystanders';
import { edits, type Step } from './edits';
import { Random } from './random';
import { idOf, lineOf, Reference, type Row, rowOf } from './reference';
import { changeElsewhere, secondWriter } from './second-writer';
import { hasTokens, Stage } from './stage';

/** Plays a random script on an empty database, and compares that with the reference after each save. Gives its steps. */
export async function play(open: () => DbContext, seed: number, rounds: number): Promise<string[]> {
  const stage = new Stage(open, new Random(seed));
  if (savedTypes(stage.db).length === 0) return [];
  for (const _ of [0, 1]) {
    const db = open();
    addGraph(db, stage.graph);
    await db.saveChanges();
  }
  stage.reference = await Reference.read(open());
  try {
    for (let round = 0; round < rounds; round++) await playRound(stage);
  } catch (cause) {
    throw new Error(`${stage.log.join('\n')}\n${(cause as Error).stack}`);
  }
  return stage.log;
}

async function playRound(stage: Stage): Promise<void> {
  const { random } = stage;
  if (random.oneIn(4)) stage.reopen();
  if (random.oneIn(3)) await take(stage, secondWriter);
  const [name, ending] = random.pick(Object.entries(endings))!;
  stage.log.push(`-- ${name}`);
  await ending(stage);
  stage.reference.rows.push(...stage.added.map(rowOf));
  const stored = await Reference.read(stage.open());
  assert.deepEqual(stored.lines(), stage.reference.lines());
  assert.equal(stage.db.changeTracker.hasChanges(), false, 'Changes are left after the save.');
  // It now has the keys that the database chose.
  stage.reference = stored;
}

async function take(stage: Stage, steps: Record<string, Step>): Promise<void> {
  for (let attempt = 0; attempt < 4; attempt++) {
    const [name, step] = stage.random.pick(Object.entries(steps))!;
    stage.log.push(`${name}?`);
    const done = await step(stage);
    stage.log.pop();
    if (done !== undefined) return void stage.log.push(done);
  }
}

/** A few edits, with reads and refused calls among them. */
async function edit(stage: Stage): Promise<void> {
  stage.busy = new Set();
  stage.added = [];
  for (let count = 2 + stage.random.below(6); count > 0; count--)
    await take(stage, stage.random.oneIn(2) ? edits : bystanders);
}

async function editAndSave(stage: Stage): Promise<void> {
  await edit(stage);
  await stage.db.saveChanges();
}

/** A row that the context tracks as it was before another writer changed it. */
async function outdatedRow(stage: Stage, isFit: (row: Row) => unknown): Promise<Row | undefined> {
  const row = stage.random.pick(stage.rows.filter((each) => !stage.stale.has(idOf(each)) && isFit(each)));
  if (row) await stage.entity(row);
  return row;
}

function assertCurrent(stage: Stage, entity: object, row: Row): void {
  assert.equal(lineOf(rowOf(stage.db.entry(entity))), lineOf(row), 'The entity does not have the current values.');
}

const endings: Record<string, (stage: Stage) => Promise<void>> = {
  save: editAndSave,

  async rollBackAndSave(stage) {
    const { db } = stage;
    await edit(stage);
    const rollBack = () =>
      assert.rejects(
        db.transaction(() => db.saveChanges().then(() => assert.fail('on purpose'))),
        /on purpose/,
      );
    await (stage.random.oneIn(2) ? rollBack() : db.transaction(rollBack));
    await take(stage, bystanders);
    await db.saveChanges();
  },

  async failAndSave(stage) {
    const { db } = stage;
    const row = await outdatedRow(stage, () => true);
    const entity = row && (await stage.entity(row));
    const watched = db.changeTracker.entries().map((entry) => entry.entity);
    await edit(stage);
    // A transaction that may not write fails any save that has something to write.
    const before = stage.reference.lines().join();
    if (stage.added.length > 0 || before !== (await Reference.read(stage.open())).lines().join()) {
      await assertRefusedWithoutTrace([...watched, entity ?? {}], () =>
        db.transaction(() => db.saveChanges(), { readOnly: true }),
      );
    }
    await db.saveChanges();
  },

  async retry(stage) {
    const { db } = stage;
    const row = await outdatedRow(stage, (each) => !hasTokens(each));
    const entity = row && (await stage.entity(row));
    let isFirst = true;
    await db.transaction(
      async () => {
        if (!isFirst) {
          if (row) assertCurrent(stage, entity, stage.reference.find(idOf(row))!);
          return editAndSave(stage);
        }
        isFirst = false;
        if (row) await changeElsewhere(stage, row);
        const [reference, stale] = [stage.reference.copy(), new Set(stage.stale)];
        if (row) stage.stale.add(idOf(row));
        await editAndSave(stage);
        Object.assign(stage, { reference, stale });
        stage.log.push('conflict');
        await sql`do $$ begin raise using errcode = '40001'; end $$`.execute(db.kysely);
      },
      { retry: true },
    );
  },

  async lock(stage) {
    const canBeLocked = (row: Row) =>
      stage.query(row) && !(row.type.mappingStrategy === 'tpc' && row.type.derivedTypes.length > 0);
    const row = await outdatedRow(stage, canBeLocked);
    if (row) await changeElsewhere(stage, row);
    await stage.db.transaction(async () => {
      if (row) assertCurrent(stage, await stage.query(row).forUpdate().single(), row);
      await editAndSave(stage);
    });
  },
};
