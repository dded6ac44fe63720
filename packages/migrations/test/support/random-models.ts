import type { ColumnSchema, ForeignKeySchema, SeedRow, TableSchema } from '@keelson/schema';
import type { StoredModel } from '../../src';
import { model } from './models';

/** A value that every random column takes, and that no seed row has. */
export const OWN_VALUE = '9';

const KEY_TYPES = ['integer', 'bigint', 'text'];
const TYPES = [...KEY_TYPES, 'character varying(3)', 'numeric(6,0)', 'double precision', 'enum'];

/** Decides by `base`, and now and then by `change`, so that two models can be anything from twins to strangers. */
export class Dice {
  constructor(
    private base: number,
    private change: number,
    private readonly rate: number,
  ) {}

  /** One decision draws the same numbers from `base` however the others fell. */
  next(what: string): number {
    const draw = (seed: number): number => {
      let hash = seed ^ 0x9e3779b9;
      for (const character of what) hash = Math.imul(hash ^ character.charCodeAt(0), 0x85ebca6b) ^ (hash >>> 13);
      return (Math.imul(hash ^ (hash >>> 16), 0xc2b2ae35) >>> 0) / 2 ** 32;
    };
    return draw(draw(~this.change) < this.rate ? this.change : this.base);
  }

  chance(what: string, odds: number): boolean {
    return this.next(what) < odds;
  }

  pick<T>(what: string, items: readonly T[]): T {
    return items[Math.floor(this.next(what) * items.length)]!;
  }

  shuffle<T>(what: string, items: readonly T[]): T[] {
    const order = items.map((item, index) => [this.next(`${what} ${index}`), item] as const);
    return order.sort(([a], [b]) => a - b).map(([, item]) => item);
  }
}

/** A model whose names come from tiny pools, so that renames, swaps and clashes are the rule. */
export function randomModel(base: number, change = 0, rate = 0): StoredModel {
  const dice = new Dice(base, change, rate);
  const schemaOf = (what: string) => (dice.chance(`schema ${what}`, 0.25) ? { schema: 'other' } : {});
  const values = dice.shuffle('values', ['1', '2', '3', '4']).slice(0, 3);
  const [enumName, sequenceName, ...tableNames] = dice.shuffle('names', ['a', 'b', "c'", 'd"', 'é.e', 'F']);
  const labels = [...values, '8', OWN_VALUE, ...(dice.chance('label', 0.5) ? ['5'] : [])];
  const type = { name: enumName!, ...schemaOf('enum'), labels: dice.chance('order', 0.8) ? labels.sort() : labels };
  const quoted = [type.schema ?? [], type.name].flat().map((name) => `"${name.replaceAll('"', '""')}"`);
  const sequence = {
    name: sequenceName!,
    ...schemaOf('sequence'),
    type: 'bigint',
    start: dice.pick('start', ['1', '50']),
    increment: dice.pick('step', ['1', '3']),
  } as const;
  const partNames = dice.shuffle(
    'parts',
    Array.from({ length: 24 }, (_, index) => `k${index}`),
  );

  const heads = ['A', 'B', 'C', 'D']
    .map((entity, index) => ({
      entity,
      name: tableNames[index]!,
      ...schemaOf(entity),
      keyType: dice.pick(`${entity} key`, KEY_TYPES),
      ids: values.filter((value) => dice.chance(`${entity} row ${value}`, 0.6)),
      parts: partNames.slice(index * 6),
    }))
    .filter(({ entity }) => dice.chance(entity, 0.8));

  const tables = heads.map(({ keyType, ids, parts, ...head }): TableSchema => {
    const at = (what: string): string => `${head.entity} ${what}`;
    const names = [...dice.shuffle(at('columns'), ['p', 'q', 'r']), ...dice.shuffle(at('references'), ['s', 't'])];
    const identity =
      keyType === 'text' ? undefined : dice.pick(at('identity'), [undefined, 'byDefault', 'always'] as const);
    const members = ['x', 'y', 'z'].map((member, index): ColumnSchema => {
      const chosen = dice.pick(at(`${member} type`), TYPES);
      return {
        name: names[index]!,
        member,
        type: chosen === 'enum' ? quoted.join('.') : chosen,
        nullable: (member !== 'x' && dice.chance(at(`${member} null`), 0.5)) || undefined,
        defaultSql: dice.chance(at(`${member} default`), 0.3) ? "'8'" : undefined,
        collation: chosen === 'text' && dice.chance(at(`${member} collation`), 0.3) ? 'C' : undefined,
        comment: dice.pick(at(`${member} comment`), [undefined, undefined, "it's"]),
      };
    });
    const [x, y] = members.map(({ name }) => name) as [string, string];
    // A column that stops being computed keeps its values, where a fresh seed row would take the default.
    const mayCompute = head.entity < 'C';
    if (!dice.chance(at('z'), 0.7)) members.pop();
    else if (mayCompute && dice.chance(at('computed'), 0.5)) {
      const computedSql = `case when ${x} is null then 0 else 9 end`;
      members[2] = { name: names[2]!, member: 'z', type: 'integer', nullable: true, computedSql };
    }

    const principals = [0, 1].map((index) =>
      dice.chance(at(`ref ${index}`), 0.6) ? dice.pick(at(`to ${index}`), heads) : undefined,
    );
    const references = principals.flatMap((to, index) => (to ? { to, name: names[3 + index]!, index } : []));
    const rows = ids.map((id): SeedRow => {
      const cells = members
        .filter(({ member, computedSql, defaultSql }) => !computedSql && !(member === 'z' && defaultSql && !mayCompute))
        .map(({ name, member }) => [name, dice.shuffle(at(`${member} values`), values)[values.indexOf(id)]]);
      const links = references.map(({ to, name, index }) => [
        name,
        dice.pick(at(`link ${index} ${id}`), [null, ...to.ids]),
      ]);
      return Object.fromEntries([['id', id], ...cells, ...links]);
    });
    const isComposite = dice.chance(at('composite'), 0.2);
    const maybe = <T>(what: string, item: T): T[] => (dice.chance(at(what), 0.5) ? [item] : []);
    return {
      ...head,
      comment: dice.pick(at('comment'), [undefined, 'a', 'b']),
      columns: [
        { name: 'id', member: 'id', type: keyType, identity },
        ...members,
        ...references.map(({ to, name, index }) => ({ name, member: `ref${index}`, type: to.keyType, nullable: true })),
      ],
      primaryKey: { name: parts[0]!, columns: isComposite ? ['id', x] : ['id'] },
      uniqueConstraints: isComposite
        ? [{ name: parts[1]!, columns: ['id'] }]
        : maybe('unique', { name: parts[1]!, columns: [y] }),
      checks: maybe('check', { name: parts[2]!, sql: `${x} <> '8' or ${y} is null or id <> '1'` }),
      indexes: maybe('index', {
        name: parts[3]!,
        columns: [{ name: x, descending: dice.chance(at('desc'), 0.3) || undefined }],
        unique: dice.chance(at('unique index'), 0.5) || undefined,
        filter: dice.chance(at('filter'), 0.3) ? `${y} is not null` : undefined,
      }),
      foreignKeys: references.map(
        ({ to, name, index }): ForeignKeySchema => ({
          name: parts[4 + index]!,
          columns: [name],
          principal: { name: to.name, schema: to.schema },
          principalColumns: ['id'],
          onDelete: dice.pick(at(`delete ${index}`), [undefined, 'cascade', 'restrict', 'set null'] as const),
        }),
      ),
      rows,
    };
  });
  return model(tables, { enums: [type], sequences: dice.chance('sequence', 0.5) ? [sequence] : [] });
}
