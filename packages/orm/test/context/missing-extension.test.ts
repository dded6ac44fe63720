import { Column, DbContext, Key, type ModelBuilder } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { testNeeding } from '../../../testing/test/support/server-features';

function contextWith(type: string, extension?: string) {
  class Note {
    @Key() id!: number;
    @Column({ type }) body!: string;
  }
  return class Notes extends DbContext {
    notes = this.set(Note);

    protected override onModelCreating(model: ModelBuilder): void {
      if (extension) model.hasPostgresExtension(extension);
    }
  };
}

async function create(Context: ReturnType<typeof contextWith>): Promise<unknown> {
  await using database = await createTestDatabase();
  await using db = new Context({ connection: database.url });
  return await db.database.ensureCreated();
}

test.each([
  ['citext', 'citext'],
  ['vector(3)', 'vector'],
])('a missing %s type names the call that installs it', async (type, extension) => {
  await expect(create(contextWith(type))).rejects.toThrow(`model.hasPostgresExtension('${extension}')`);
});

test('a type of no known extension gets no such advice', async () => {
  await expect(create(contextWith('txet'))).rejects.toThrow(/type "txet" does not exist$/);
});

testNeeding('vector')('the advice works', async () => {
  await expect(create(contextWith('vector(3)', 'vector'))).resolves.toBe(true);
});
