import { EntityState, KeelsonError, toPlain } from 'keelson';
import { sql } from 'kysely';
import { Random } from '../scripts/random';
import { Address, type Club, type Clubs, YachtClub } from './ways';

interface Scene {
  readonly db: Clubs;
  readonly open: () => Clubs;
  readonly random: Random;
  readonly id: number;
  /** A value that no step has used. */
  readonly fresh: () => { street: string; floor: number };
}

type Step = (scene: Scene, club: Club) => unknown;

const address = ({ fresh }: Scene) => Object.assign(new Address(), fresh());
const untracked = ({ db, id }: Scene) => db.clubs.asNoTracking().where({ id });

/** Steps on a club that the context tracks. */
const onTracked: Record<string, Step> = {
  rename: ({ fresh }, club) => (club.name = fresh().street),
  addBerth: (_, club) => club instanceof YachtClub && club.berths++,
  editOffice: ({ fresh }, club) => club.office && Object.assign(club.office, fresh()),
  replaceOffice: (scene, club) => (club.office = address(scene)),
  copyOffice: (_, club) => (club.office = club.office && { ...club.office }),
  clearOffice: (_, club) => (club.office = null),
  pushBranch: (scene, club) => club.branches.push(address(scene)),
  editBranch: ({ random, fresh }, club) => Object.assign(random.pick(club.branches) ?? {}, fresh()),
  dropBranch: ({ random }, club) => club.branches.splice(random.below(3), 1),
  copyBranches: (scene, club) =>
    (club.branches = [
      ...club.branches.map((each) => ({ ...each })),
      ...(scene.random.oneIn(2) ? [scene.fresh()] : []),
    ]),
  setValues: ({ db, fresh, random }, club) =>
    db
      .entry(club)
      .currentValues.setValues(
        random.oneIn(2) ? { office: fresh(), branches: [fresh(), fresh()] } : { office: null, branches: [] },
      ),
  refusedSetValues: ({ db, fresh }, club) =>
    db
      .entry(club)
      .currentValues.setValues({ name: 'refused', office: fresh(), branches: [{ noSuchMember: 1 } as never] }),
  async takeValues({ db, random }, club) {
    const entry = db.entry(club);
    const values = random.oneIn(2) ? entry.originalValues : await entry.getDatabaseValues();
    if (values) entry.currentValues.setValues(random.oneIn(2) ? values : (values.toObject() as Club));
  },
  revert: ({ db }, club) => (db.entry(club).state = EntityState.Unchanged),
  reload: ({ db }, club) => db.entry(club).reload(),
  readAgain: ({ db }) => db.clubs.toArray(),
  detect: ({ db }) => db.changeTracker.detectChanges(),
  remove: ({ db, random }, club) => random.oneIn(3) && db.remove(club),
  async link({ db, random }, club) {
    const tag = (await db.tags.find(1 + random.below(3)))!;
    if (!club.tags.includes(tag)) club.tags.push(tag);
  },
  async unlink({ db, random }, club) {
    await db.entry(club).collection('tags').load();
    const id = 1 + random.below(3);
    club.tags = club.tags.filter((tag) => tag.id !== id);
  },
  async changeElsewhere({ open, id, fresh, random }) {
    const other = open();
    const club = (await other.clubs.find(id))!;
    if (random.oneIn(2)) club.office = fresh();
    else club.branches = [...club.branches.slice(1), fresh()];
    await other.saveChanges();
  },
};

/** Ways in which a context comes to know a club. Those that give none end the round. */
const arrivals: Record<string, (scene: Scene) => Promise<Club | null | undefined>> = {
  find: ({ db, id }) => db.clubs.find(id),
  include: ({ db, id }) => db.clubs.where({ id }).include('tags').singleOrNull(),
  attach: async (scene) => scene.db.attach(await untracked(scene).include('tags').single()),
  async update(scene) {
    const { id, version, name } = await untracked(scene).single();
    const body = {
      id,
      version,
      name,
      office: scene.random.oneIn(2) ? scene.fresh() : null,
      tags: [{ id: 1, label: 'tag 1' }],
    };
    const branches = scene.random.oneIn(3) ? [] : [scene.fresh()];
    scene.db.set((await untracked(scene).single()).constructor as typeof Club).update({ ...body, branches });
    return undefined;
  },
  removeDetached: async (scene) => void (scene.random.oneIn(3) && scene.db.remove(await untracked(scene).single())),
  deleteInBulk: async ({ db, id, random }) => void (random.oneIn(3) && (await db.clubs.where({ id }).executeDelete())),
  async replace(scene) {
    const old = await untracked(scene).single();
    const set = scene.db.set(old.constructor as typeof Club);
    set.remove({ id: old.id, version: old.version });
    set.add({ id: old.id, name: 'successor', branches: [scene.fresh()] });
    return undefined;
  },
};

/** Plays the script of a seed, and gives all that a program could see on the way. */
export async function playOnClubs(open: () => Clubs, seed: number, rounds: number): Promise<string[]> {
  const random = new Random(seed);
  const seen: string[] = [];
  let count = 0;
  const fresh = () => ({ street: `street ${++count}`, floor: count });
  const see = async (name: string, step: () => unknown) => {
    const outcome = await (async () => step())().then(() => '', nameOf);
    seen.push(`${name} ${outcome}`);
  };
  const seeding = open();
  seeding.tags.addRange([1, 2, 3].map((id) => ({ id, label: `tag ${id}` })));
  await seeding.saveChanges();
  for (let round = 0; round < rounds; round++) {
    const scene = { db: open(), open, random, fresh, id: 1 + random.below(2) };
    await ensureClub(scene);
    const [arrival, arrive] = random.pick(Object.entries(arrivals))!;
    const club = await arrive(scene);
    seen.push(`-- ${arrival} ${scene.id}`);
    for (let saves = club ? 2 : 1; saves > 0; saves--) {
      for (let steps = club ? random.below(5) : 0; steps > 0 && club; steps--) {
        const [name, step] = random.pick(Object.entries(onTracked))!;
        // A query does fill the owned tables that an attached club came without, which its own columns cannot match.
        if (name === 'readAgain' && arrival === 'attach') continue;
        await see(name, () => step(scene, club));
        if (random.oneIn(3)) seen.push(`${scene.db.entry(club).state} ${textOf(club)}`);
      }
      await see('save', () => save(scene));
      seen.push(`pending ${scene.db.changeTracker.hasChanges()}`, ...(await stored(open())));
      if (club && scene.db.entry(club).state === EntityState.Detached) break;
    }
  }
  return seen;
}

function nameOf(error: unknown): string {
  if (error instanceof KeelsonError) return error.name;
  throw error;
}

async function ensureClub({ open, id, fresh }: Scene): Promise<void> {
  const db = open();
  if (await db.clubs.find(id)) return;
  const tags = await db.tags.where({ id: 2 }).toArray();
  (id === 1 ? db.clubs : db.yachtClubs).add({ id, office: fresh(), branches: [fresh(), fresh()], tags });
  await db.saveChanges();
}

async function save({ db, random, id }: Scene): Promise<void> {
  const way = random.below(4);
  const onPurpose = new Error();
  if (way === 0)
    await db
      .transaction(() => db.saveChanges().then(() => Promise.reject(onPurpose)))
      .catch((error) => error === onPurpose || Promise.reject(error));
  if (way !== 1 || id === 1) return void (await db.saveChanges());
  await db.transaction(async () => {
    await db.yachtClubs.where({ id }).forUpdate().toArray();
    await db.saveChanges();
  });
}

function textOf(club: Club): string {
  const { name, office, branches } = toPlain(club);
  const tags = club.tags.map(({ id }) => id).sort();
  return JSON.stringify([club.constructor.name, name, (club as YachtClub).berths, office ?? null, branches, tags]);
}

/** The clubs, and the number of rows that point at one that is gone. */
async function stored(db: Clubs): Promise<string[]> {
  const clubs = await db.clubs.asNoTracking().include('tags').orderBy('id').toArray();
  let orphans = 0;
  for (const { table, foreignKeys } of db.model.entityTypes) {
    const column = foreignKeys.find(({ principal }) => principal.name === 'Club')?.properties[0]?.columnName;
    if (!table || !column) continue;
    const { rows } = await sql<{ id: number }>`select ${sql.id(column)} as id from ${sql.id(table.name)}`.execute(
      db.kysely,
    );
    orphans += rows.filter((row) => !clubs.some(({ id }) => id === row.id)).length;
  }
  return [...clubs.map(textOf), `${orphans} orphans`];
}
