// What a service does in a request. Load it after the tracer, as a service would.
const assert = require('node:assert/strict');
const { DbContext, UniqueViolationError, closePools } = require('keelson');

class Note {
  id;
  text = '';
}

class Notes extends DbContext {
  notes = this.set(Note);

  onModelCreating(model) {
    model.entity(Note).property('id', Number).isRequired();
  }
}

/** `connection` is a URL, or a pool of any pg 8. */
module.exports = async function work(connection) {
  const db = new Notes({ connection, settings: { 'app.org_id': 7 } });
  await db.database.ensureCreated();
  const [first] = db.notes.addRange([{ text: 'one' }, { text: 'two' }]);
  await db.saveChanges();
  await db.transaction(async () => {
    first.text = 'changed';
    await db.saveChanges();
  });
  await assert.rejects(
    db.kysely.insertInto('notes').values({ id: first.id, text: '' }).execute(),
    UniqueViolationError,
  );
  await assert.rejects(db.notes.fromSql`select notes.* from notes, pg_sleep(60)`.toArray({ timeout: 200 }), /timeout/);
  const texts = [];
  for await (const note of db.notes.orderBy((n) => n.id).stream({ batchSize: 1 })) texts.push(note.text);
  assert.deepEqual(texts, ['changed', 'two']);
  assert.equal(await db.notes.count(), 2);
  await closePools();
};
