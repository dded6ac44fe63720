import type { ContenderId } from '../contenders/contender.ts';

export const ENTITIES = 200;

/** Repeats a piece of source for each entity of a ring, in which each has a parent and children. */
const ring = (piece: (self: number, parent: number, child: number) => string): string =>
  Array.from({ length: ENTITIES }, (_, n) => piece(n, (n + ENTITIES - 1) % ENTITIES, (n + 1) % ENTITIES)).join('\n');

/** For each entity, a filtered query that loads a related entity, whose result is then used. */
const queries = (query: (self: number, parent: number) => string, read = 'parent?.name'): string =>
  ring(
    (n, parent) =>
      `export const q${n} = async (): Promise<string | undefined> => (await ${query(n, parent)})[0]?.${read};`,
  );

const SCALARS = 'id!: number; name!: string; views!: number; active!: boolean; createdAt!: Date; parentId!: number;';
const classes = ring(
  (n, parent, child) => `export class E${n} { ${SCALARS} parent?: E${parent}; children!: E${child}[] }`,
);

export const PRISMA_SCHEMA = `
generator client {
  provider = "prisma-client"
  output = "./client"
}
datasource db {
  provider = "postgresql"
}
${ring(
  (n, parent, child) => `model E${n} {
  id Int @id
  name String
  views Int
  active Boolean
  createdAt DateTime
  parentId Int
  parent E${parent} @relation(fields: [parentId], references: [id])
  children E${child}[]
}`,
)}`;

/** The same model and queries, as each library's user would write them. */
export const SOURCES: Partial<Record<ContenderId, string>> = {
  keelson: `import { DbContext } from 'keelson';
    ${classes}
    class Db extends DbContext { ${ring((n) => `e${n} = this.set(E${n});`)} }
    declare const db: Db;
    ${queries((n) => `db.e${n}.where((e) => e.views.gt(1)).include((e) => e.parent).toArray()`)}`,

  kysely: `import type { Kysely } from 'kysely';
    interface Db { ${ring((n) => `e${n}: { ${SCALARS.replaceAll('!', '')} };`)} }
    declare const db: Kysely<Db>;
    ${queries((n, parent) => `db.selectFrom('e${n}').innerJoin('e${parent}', 'e${parent}.id', 'e${n}.parentId').where('e${n}.views', '>', 1).selectAll('e${n}').select('e${parent}.name as parent').execute()`, 'parent')}`,

  drizzle: `import { gt, relations } from 'drizzle-orm';
    import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
    import { boolean, integer, pgTable, text, timestamp } from 'drizzle-orm/pg-core';
    ${ring((n) => `const e${n} = pgTable('e${n}', { id: integer().primaryKey(), name: text().notNull(), views: integer().notNull(), active: boolean().notNull(), createdAt: timestamp().notNull(), parentId: integer().notNull() });`)}
    ${ring((n, parent, child) => `const r${n} = relations(e${n}, ({ one, many }) => ({ parent: one(e${parent}, { fields: [e${n}.parentId], references: [e${parent}.id] }), children: many(e${child}) }));`)}
    const schema = { ${ring((n) => `e${n}, r${n},`)} };
    declare const db: NodePgDatabase<typeof schema>;
    ${queries((n) => `db.query.e${n}.findMany({ where: gt(e${n}.views, 1), with: { parent: true } })`)}`,

  typeorm: `import { type DataSource, MoreThan } from 'typeorm';
    ${classes}
    declare const db: DataSource;
    ${queries((n) => `db.getRepository(E${n}).find({ where: { views: MoreThan(1) }, relations: { parent: true } })`)}`,

  'mikro-orm': `import type { Collection, EntityManager } from '@mikro-orm/postgresql';
    ${classes.replaceAll(/(E\d+)\[\]/g, 'Collection<$1>')}
    declare const em: EntityManager;
    ${queries((n) => `em.find(E${n}, { views: { $gt: 1 } }, { populate: ['parent'] })`)}`,

  prisma: `import type { PrismaClient } from './client/client.js';
    declare const db: PrismaClient;
    ${queries((n) => `db.e${n}.findMany({ where: { views: { gt: 1 } }, include: { parent: true } })`)}`,
};
