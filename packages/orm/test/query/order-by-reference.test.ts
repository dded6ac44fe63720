import { randomUUID } from 'node:crypto';
import { Column, DbContext, Key, Navigation } from 'keelson';
import { useDatabase } from '../support/database';

class Topic {
  @Key() id!: number;
  rank = 0;
}
class Note {
  @Key() id!: number;
  @Column() topicId!: number;
  @Navigation(() => Topic) topic!: Topic;
}
class Forum extends DbContext {
  topics = this.set(Topic);
  notes = this.set(Note);
}

const { open, options, rows } = useDatabase(Forum);
const page = async (db: Forum) =>
  (
    await db.notes
      .orderBy((n) => n.topic.rank)
      .take(5)
      .toArray()
  ).map(({ id }) => id);

beforeEach(() => rows('insert into topics values (1, 9), (2, 8); insert into notes values (1, 1), (2, 2)'));

test('a page in the order of a reference keeps the rows whose parent a hand-made policy hides', async () => {
  const role = `reader_${randomUUID().slice(0, 8)}`;
  await rows(`create role ${role}; grant select on topics, notes to ${role}`);
  const reader = () => new Forum({ ...options(), settings: { role } });
  try {
    expect(await page(reader())).toEqual([2, 1]);
    await rows('alter table topics enable row level security; create policy first on topics using (id = 1)');
    expect(await page(reader())).toEqual([1, 2]);
  } finally {
    await rows(`alter table topics disable row level security; drop owned by ${role}; drop role ${role}`);
  }
});

test('it keeps those that a foreign key which is not valid has let in', async () => {
  const key = '"FK_notes_topics_topicId"';
  await rows(`alter table notes drop constraint ${key}; insert into notes values (3, 7)`);
  expect(await page(open())).toEqual([2, 1, 3]);
  await rows(`alter table notes add constraint ${key} foreign key ("topicId") references topics not valid`);
  expect(await page(open())).toEqual([2, 1, 3]);
});
