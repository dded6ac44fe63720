import fc from 'fast-check';
import { useDatabase } from '../support/database';
import { type Boat, Harbour, type Sail, type Sailor, type Tag } from '../support/harbour';

const { open, rows } = useDatabase(Harbour);

const edits = [
  'boat',
  'sail',
  'sailor',
  'tag',
  'resize',
  'move',
  'hire',
  'leave',
  'link',
  'unlink',
  'skipper',
  'cut',
  'sink',
  'save',
  'rollBack',
  'reopen',
] as const;

/** What the edits should come to, kept by name and without Keelson. */
class Expected {
  boats = new Map<string, string | null>();
  sails = new Map<string, { boat: string; area: number }>();
  sailors = new Map<string, string | null>();
  tags = new Set<string>();
  links = new Set<string>();

  lines(): string[] {
    return [
      ...[...this.boats].map(([name, skipper]) => `boat ${name} ${skipper}`),
      ...[...this.sails].map(([code, { boat, area }]) => `sail ${code} ${boat} ${area}`),
      ...[...this.sailors].map(([name, boat]) => `sailor ${name} ${boat}`),
      ...[...this.links].map((link) => `link ${link}`),
    ].sort();
  }
}

/** The graph as seen from its references, which must be the same as seen from its collections. */
function linesOf(db: Harbour): string[] {
  const [boats, sails, sailors, tags] = [db.boats.local, db.sails.local, db.sailors.local, db.tags.local];
  const same = (a: string[], b: string[]) => {
    expect(a.sort()).toEqual(b.sort());
    return a;
  };
  for (const child of [...sails, ...sailors]) expect(child.boatId).toBe(child.boat?.id ?? null);
  return [
    ...boats.map((b) => `boat ${b.name} ${b.skipper?.name ?? null}`),
    ...same(
      sails.map((s) => `sail ${s.code} ${s.boat.name} ${s.area}`),
      boats.flatMap((b) => b.sails.map((s) => `sail ${s.code} ${b.name} ${s.area}`)),
    ),
    ...same(
      sailors.flatMap((s) => (s.boat ? `sailor ${s.name} ${s.boat.name}` : [])),
      boats.flatMap((b) => b.crew.map((s) => `sailor ${s.name} ${b.name}`)),
    ),
    ...sailors.flatMap((s) => (s.boat ? [] : `sailor ${s.name} null`)),
    ...same(
      boats.flatMap((b) => b.tags.map((t) => `link ${b.name} ${t.label}`)),
      tags.flatMap((t) => t.boats.map((b) => `link ${b.name} ${t.label}`)),
    ),
  ].sort();
}

async function loaded(): Promise<Harbour> {
  const db = open();
  await db.sailors.toArray();
  await db.boats.include('sails').include('tags').toArray();
  await db.tags.toArray();
  return db;
}

test('random edits to a graph, saved and reloaded, give the graph in memory', async () => {
  const step = fc.tuple(fc.constantFrom(...edits), fc.nat(99), fc.nat(99), fc.nat(2));
  const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 60 }), async (steps) => {
    await rows('with a as (delete from boats), b as (delete from tags) delete from sailors');
    let db = open();
    const want = new Expected();
    const drop = (list: unknown[], item: unknown) => list.splice(list.indexOf(item), 1);
    for (const [at, [edit, i, j, handle]] of steps.entries()) {
      const pick = <T>(all: T[], n: number): T | undefined => all[n % all.length];
      const name = `n${at}`;
      const boat: Boat | undefined = pick(db.boats.local, i);
      const [sail, sailor, tag]: [Sail?, Sailor?, Tag?] = [
        pick(db.sails.local, j),
        pick(db.sailors.local, j),
        pick(db.tags.local, j),
      ];
      const attach = (child: Sail | Sailor, to: Boat, list: unknown[]) => {
        if (handle === 0 && to.id !== undefined) child.boatId = to.id;
        else if (handle === 1) list.push(child);
        else child.boat = to;
      };
      if (edit === 'boat') want.boats.set(db.boats.add({ name }).name, null);
      else if (edit === 'sailor') want.sailors.set(db.sailors.add({ name }).name, null);
      else if (edit === 'tag') db.tags.add({ label: name });
      else if (edit === 'save') await db.saveChanges();
      else if (edit === 'reopen') db = await db.saveChanges().then(loaded);
      else if (edit === 'rollBack') {
        const undone = db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('Undo'))));
        await expect(undone).rejects.toThrow('Undo');
      } else if (boat === undefined) continue;
      else if (edit === 'sail') {
        boat.sails.push({ code: name, area: j } as Sail);
        want.sails.set(name, { boat: boat.name, area: j });
      } else if (edit === 'resize' && sail) sail.area = want.sails.get(sail.code!)!.area = i;
      else if (edit === 'move' && sail) {
        attach(sail, boat, boat.sails);
        want.sails.get(sail.code!)!.boat = boat.name;
      } else if (edit === 'hire' && sailor) {
        attach(sailor, boat, boat.crew);
        want.sailors.set(sailor.name, boat.name);
      } else if (edit === 'leave' && sailor?.boat) {
        if (handle === 0) drop(sailor.boat.crew, sailor);
        else sailor.boat = null;
        want.sailors.set(sailor.name, null);
      } else if (edit === 'link' && tag) {
        if (handle !== 0) boat.tags.push(tag);
        if (handle !== 1) tag.boats.push(boat);
        want.links.add(`${boat.name} ${tag.label}`);
      } else if (edit === 'unlink' && tag && want.links.delete(`${boat.name} ${tag.label}`)) {
        if (handle !== 0) drop(boat.tags, tag);
        if (handle !== 1) drop(tag.boats, boat);
      } else if (edit === 'skipper' && sailor) {
        boat.skipper = sailor;
        want.boats.set(boat.name, sailor.name);
      } else if (edit === 'cut' && sail) {
        if (handle === 0) db.remove(sail);
        else drop(sail.boat.sails, sail);
        want.sails.delete(sail.code!);
      } else if (edit === 'sink') {
        db.remove(boat);
        want.boats.delete(boat.name);
        for (const [code, each] of want.sails) if (each.boat === boat.name) want.sails.delete(code);
        for (const [each, on] of want.sailors) if (on === boat.name) want.sailors.set(each, null);
        for (const link of want.links) if (link.startsWith(`${boat.name} `)) want.links.delete(link);
      }
    }
    await db.saveChanges();
    expect(linesOf(db)).toEqual(want.lines());
    expect(linesOf(await loaded())).toEqual(want.lines());
    expect(await db.saveChanges()).toBe(0);
  });
  await fc.assert(property, { seed: 20260314, numRuns: 60 });
});
