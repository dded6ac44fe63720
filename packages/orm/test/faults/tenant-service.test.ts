import {
  Column,
  CreatedAt,
  DbContext,
  type DbContextOptions,
  DeletedAt,
  Hidden,
  Key,
  type ModelBuilder,
  Navigation,
  Optional,
  type Ref,
} from 'keelson';
import { caughtUp, describeOnOwnServer, startPgBouncer, startReplica } from '../../../postgres/test/support/servers';

class Project {
  @Key() id!: number;
  @Column() orgId!: number;
  name = '';
  @Hidden() secret: string = 'kept back';
  @CreatedAt() createdAt!: Date;
  @DeletedAt() @Optional() deletedAt?: Date;
  @Navigation(() => [Task]) tasks: Task[] = [];
}

class Task {
  @Key() id!: number;
  title = '';
  @DeletedAt() @Optional() deletedAt?: Date;
  @Column() projectId!: number;
  @Navigation(() => Project) project!: Ref<Project>;
}

class App extends DbContext {
  projects = this.set(Project);
  tasks = this.set(Task);

  constructor(
    options: DbContextOptions,
    readonly orgId = 0,
  ) {
    super({ ...options, settings: { 'app.org_id': String(orgId) } });
  }

  protected override onModelCreating(model: ModelBuilder): void {
    const enforce = { enforce: true };
    model.entity(Project).hasQueryFilter('tenant', (p, db: App) => p.orgId.eq(db.orgId), enforce);
    model.entity(Task).hasQueryFilter('tenant', (t, db: App) => t.project.orgId.eq(db.orgId), enforce);
  }
}

const TENANTS = [1, 2, 3, 4, 5, 6, 7, 8];

/** All tenants at once write, try each other's rows, and read back. `settle` waits for a replica. */
async function serveTenants(options: DbContextOptions, settle = async () => {}): Promise<void> {
  const each = <T>(work: (db: App) => Promise<T>) => Promise.all(TENANTS.map((id) => work(new App(options, id))));
  const ids = await each(async (db) => {
    const project = await db.projects.merge(
      { name: `of ${db.orgId}`, tasks: [{ title: 'a' }, { title: 'b' }] },
      { include: ['tasks'] },
    );
    await db.projects.executeInsert([{ name: 'imported' }]);
    await db.saveChanges();
    db.remove(project.tasks[0]!);
    await db.transaction(() => db.saveChanges(), { retry: true });
    return project.id;
  });
  await each(async (db) => {
    const id = ids[db.orgId % TENANTS.length]!;
    await expect(db.projects.upsert({ id, name: 'taken' })).rejects.toThrow();
    expect(await db.projects.where({ id }).executeDelete()).toBe(0);
    db.projects.remove({ id });
    await expect(db.saveChanges()).rejects.toThrow();
  });
  await settle();
  await each(async (db) => {
    const projects = db.projects.fromReplica().include('tasks').orderBy('name');
    const expected = [
      { name: 'imported', orgId: db.orgId, createdAt: expect.any(String), tasks: [] },
      { name: `of ${db.orgId}`, orgId: db.orgId, createdAt: expect.any(String), tasks: [{ title: 'b' }] },
    ];
    const streamed = [];
    for await (const project of projects.stream({ batchSize: 1 })) streamed.push(project);
    for (const json of [db.toJson(streamed), db.toJson(await projects.toArray())]) {
      expect(json).toMatchObject(expected);
      expect(JSON.stringify(json)).not.toContain('kept back');
    }
    expect(await db.sql`select current_setting('app.org_id') as org`).toEqual([{ org: String(db.orgId) }]);
  });
}

describeOnOwnServer(
  'a multi-tenant service behind PgBouncer',
  (server) => {
    test('keeps its tenants apart', async () => {
      await new App({ connection: server().url }).database.ensureCreated();
      const bouncer = await startPgBouncer(server());
      await serveTenants({ connection: bouncer.url, prepare: false }).finally(() => bouncer.stop());
    });
  },
  'pgbouncer',
);

describeOnOwnServer('a multi-tenant service with a replica', (primary) => {
  test('keeps its tenants apart there too', async () => {
    await new App({ connection: primary().url }).database.ensureCreated();
    const replica = await startReplica(primary());
    let replicaReads = 0;
    const log = ({ server }: { server: string }) => {
      if (server.includes(`:${replica.port}/`)) replicaReads++;
    };
    const options = { connection: primary().url, replicas: [replica.url], log };
    await serveTenants(options, () => caughtUp(primary(), replica)).finally(() => replica.remove());
    expect(replicaReads).toBeGreaterThanOrEqual(TENANTS.length);
  });
});
