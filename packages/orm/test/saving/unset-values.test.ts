import { Column, DbContext, Key, type ModelBuilder, Navigation, Owned } from 'keelson';
import { useDatabase } from '../support/database';

let issued = 0;

@Owned()
class Stamp {
  @Column({ valueGenerator: () => 'red' }) colour!: string;
  @Column({ default: 7, sentinel: -1 }) size = -1;
}

class Blog {
  id = 0;
  url = '';
  @Column({ default: 5, sentinel: -1 }) rating = -1;
  @Column({ default: 5 }) plain = 0;
  @Navigation(() => [Post]) posts: Post[] = [];
}

class Post {
  id = 0n;
  blogId = 0;
}

class Ticket {
  id = '';
  @Column() clerk!: string;
  @Navigation(() => Stamp) stamp = new Stamp();
  @Navigation(() => [Reply]) replies: Reply[] = [];
}

class Reply {
  @Key() @Column({ type: 'uuid' }) id = '';
  ticketId = '';
}

class Level {
  id = 0;
}

class Site extends DbContext {
  blogs = this.set(Blog);
  tickets = this.set(Ticket);
  levels = this.set(Level);
  user = 'ann';

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Ticket)
      .property('id')
      .hasValueGenerator(() => `T${++issued}`);
    model
      .entity(Ticket)
      .property('clerk')
      .hasValueGenerator(() => {
        if (this.user === '') throw new Error('Nobody is signed in.');
        return this.user;
      });
    model.entity(Level).property('id').hasSentinel(undefined);
  }
}

const t = useDatabase(Site);
beforeEach(() => {
  issued = 0;
});

describe('a sentinel', () => {
  test('lets the database give the keys of a whole graph, from instances and plain objects alike', async () => {
    const db = t.open();
    const made = Object.assign(new Blog(), { posts: [new Post(), new Post()] });
    const blogs = db.blogs.addRange([made, { url: 'a', posts: [{}] }, new Blog()]);
    await db.saveChanges();
    expect(blogs.map(({ id }) => id)).toEqual([1, 2, 3]);
    expect(await t.rows('select id::int, "blogId" from "Post" order by id')).toEqual([
      [1, 1],
      [2, 1],
      [3, 2],
    ]);
    expect([made.posts[1]?.id, await db.saveChanges()]).toEqual([2n, 0]);
  });

  test('lets a default fill a member, which an initial value alone does not', async () => {
    const db = t.open();
    const [blog, ticket] = [db.blogs.add(new Blog()), db.tickets.add(new Ticket())];
    await db.saveChanges();
    expect([blog.rating, blog.plain, ticket.stamp.size]).toEqual([5, 0, 7]);
  });

  test('counts as given in a plain object, and where it is taken away', async () => {
    const db = t.open();
    db.blogs.add({ id: 0, rating: -1 });
    db.tickets.add({ id: '', stamp: { size: -1 } });
    db.levels.add(new Level());
    await db.saveChanges();
    expect(await t.rows('select b.id, rating, t.id, stamp_size, l.id from blogs b, tickets t, levels l')).toEqual([
      [0, -1, '', -1, 0],
    ]);
  });

  test('leaves a stored row that has that key as it is', async () => {
    await t.rows(`insert into blogs (id, url) values (0, 'zero')`);
    const db = t.open();
    const blog = await db.blogs.single();
    Object.assign(blog, { url: 'nought', rating: -1 }).posts.push(new Post());
    await db.saveChanges();
    expect(await t.rows('select b.id, url, rating, "blogId" from blogs b, "Post"')).toEqual([[0, 'nought', -1, 0]]);
    const detached = t.open();
    detached.blogs.update(await detached.blogs.asNoTracking().single());
    await detached.saveChanges();
    expect(await t.rows('select id from blogs')).toEqual([[0]]);
    const other = t.open();
    other.blogs.remove({ id: 0 });
    await other.saveChanges();
    expect(await t.rows('select * from blogs')).toEqual([]);
  });

  test('makes attach and update add an instance, and upsert insert it', async () => {
    const db = t.open();
    const blogs = [db.blogs.attach(new Blog()), db.blogs.update(new Blog())];
    await db.saveChanges();
    blogs.push(...(await db.blogs.upsert([new Blog(), new Blog()])));
    expect(blogs.map(({ id, rating }) => [id, rating])).toEqual([1, 2, 3, 4].map((id) => [id, 5]));
  });

  test('is back in place after a rollback, so the save can be tried again', async () => {
    const db = t.open();
    const blog = db.blogs.add(new Blog());
    await expect(db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('no'))))).rejects.toThrow(
      'no',
    );
    expect([blog.id, blog.rating]).toEqual([0, -1]);
    await db.saveChanges();
    expect(await t.rows('select id, rating from blogs')).toEqual([[2, 5]]);
  });

  test('is overridden by a value that is set after add', async () => {
    const db = t.open();
    Object.assign(db.blogs.add(new Blog()), { id: 9, rating: 1 });
    await db.saveChanges();
    expect(await t.rows('select id, rating from blogs')).toEqual([[9, 1]]);
  });
});

describe('a value generator', () => {
  test('fills unset members as their entity is added, for the context that adds it', async () => {
    const [first, second] = [t.open(), Object.assign(t.open(), { user: 'bo' })];
    const tickets = [
      first.tickets.add({ replies: [{}] }),
      second.tickets.add(new Ticket()),
      second.tickets.add({ id: 'own', clerk: 'cy' }),
    ];
    expect(tickets.map(({ id, clerk, stamp }) => [id, clerk, stamp.colour])).toEqual([
      ['T1', 'ann', 'red'],
      ['T2', 'bo', 'red'],
      ['own', 'cy', 'red'],
    ]);
    await first.saveChanges();
    expect(await t.rows('select "ticketId", substr(id::text, 15, 1) from "Reply"')).toEqual([['T1', '7']]);
  });

  test('runs for an upsert, and for an instance without a key that is attached', async () => {
    const db = t.open();
    await db.tickets.upsert([{}, new Ticket()]);
    db.tickets.attach(new Ticket());
    await db.saveChanges();
    expect(await t.rows('select id, clerk from tickets order by id')).toEqual(
      ['T1', 'T2', 'T3'].map((id) => [id, 'ann']),
    );
  });

  test('fills an owned value that is given after add, and an entity that is met in a collection', async () => {
    const db = t.open();
    const ticket = db.tickets.add({});
    ticket.stamp = new Stamp();
    ticket.replies.push(new Reply());
    await db.saveChanges();
    expect([ticket.stamp.colour, ticket.replies[0]?.id.length]).toEqual(['red', 36]);
  });

  test('runs for executeInsert and merge, which also leave a sentinel to the database', async () => {
    const db = t.open();
    await db.tickets.executeInsert([{}, new Ticket()]);
    await db.blogs.executeInsert([new Blog(), {}]);
    await db.tickets.merge({ stamp: {} });
    await db.blogs.merge({ url: 'm', plain: 1 });
    await db.blogs.merge({ url: 'n', plain: 1, rating: -1 });
    await db.saveChanges();
    expect(await t.rows('select id, clerk, stamp_size from tickets order by id')).toEqual(
      ['T1', 'T2', 'T3'].map((id) => [id, 'ann', 7]),
    );
    expect(await t.rows('select id, rating from blogs order by id')).toEqual([
      [1, 5],
      [2, 5],
      [3, 5],
      [4, -1],
    ]);
  });

  test('does not run for a stored entity', () => {
    expect(t.open().tickets.attach({ id: 'old' }).clerk).toBeUndefined();
  });

  test('that throws leaves no trace', () => {
    const [db, ticket] = [Object.assign(t.open(), { user: '' }), new Ticket()];
    expect(() => db.tickets.add(ticket)).toThrow('Nobody is signed in.');
    expect([ticket.id, db.changeTracker.entries()]).toEqual(['', []]);
  });
});
