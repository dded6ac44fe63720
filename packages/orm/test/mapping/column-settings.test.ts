import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { useDatabase } from '../support/database';

class Note {
  id = 0;
  text = '';
  revision = 0;
}

class Memo extends Note {
  topic = '';
}

class Desk extends DbContext {
  notes = this.set(Note);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.properties(String).haveColumnType('varchar(30)').useCollation('POSIX');
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const note = model.entity(Note);
    note.property('id').useIdentityByDefaultColumn();
    note.property('text').hasColumnOrder(0).useCollation('C').hasComment("the writer's words");
    model.entity(Memo).property('topic').hasColumnOrder(1);
    note.property('revision').valueGeneratedOnAddOrUpdate();
  }
}

const { open, rows } = useDatabase(Desk);

test('order, type, collation, comment and identity reach the catalogue', async () => {
  expect(
    await rows(`select column_name, character_maximum_length, collation_name, identity_generation,
        col_description('notes'::regclass, ordinal_position)
      from information_schema.columns where table_name = 'notes' and column_name in ('id', 'text', 'topic') order by ordinal_position`),
  ).toEqual([
    ['text', 30, 'C', null, "the writer's words"],
    ['topic', 30, 'POSIX', null, null],
    ['id', null, null, 'BY DEFAULT', null],
  ]);
});

test('a value that a trigger sets on add and on update is read back after each', async () => {
  await rows(`create function revise() returns trigger language plpgsql
    as 'begin new.revision := coalesce(old.revision, 0) + 1; return new; end'`);
  await rows('create trigger revise before insert or update on notes for each row execute function revise()');
  const db = open();
  const note = db.notes.add({ text: 'draft' });
  await db.saveChanges();
  expect(note.revision).toBe(1);
  note.text = 'final';
  await db.saveChanges();
  expect(note.revision).toBe(2);
  expect(db.changeTracker.hasChanges()).toBe(false);
});
