import { nameKey, type TableSchema } from '@keelson/schema';
import { camelCase, startingWithLetter, wordsOf } from '../names/casing';
import { plural, singular } from '../names/inflection';
import type { NamePool } from '../names/name-pool';
import { KEY_WORDS, roleIn, type Words, withoutEnding } from '../names/roles';
import { memberNames } from './members';
import {
  type Join,
  type Link,
  type PlannedClass,
  type PlannedEntity,
  type Relationship,
  sameList,
  sameSet,
} from './plan';

/** Adds the navigations to the classes. References are named first, since their names say most. */
export function planNavigations(
  classes: readonly PlannedClass[],
  joinTables: readonly PlannedEntity[],
): { relationships: Relationship[]; joins: Join[] } {
  const byTable = new Map(classes.map((each) => [nameKey(each.table), each]));
  const linksOf = (table: TableSchema): Link[] =>
    table.foreignKeys
      .flatMap((key) => {
        const principal = byTable.get(nameKey(key.principal));
        return principal ? { key, principal } : [];
      })
      .sort((a, b) => position(table, a) - position(table, b));

  const pools = new Map<PlannedClass, NamePool>();
  function add(owner: PlannedClass, target: PlannedClass, isCollection: boolean, ...choices: Words[]): string {
    const pool = pools.get(owner) ?? memberNames([...owner.members.values()].map((member) => member.name));
    pools.set(owner, pool);
    const [first = '', ...others] = choices.map((words) => camelCase(startingWithLetter(words, 'related')));
    const name = pool.take(first, ...others);
    owner.navigations.push({ name, target, isCollection });
    return name;
  }

  const references = classes.flatMap((dependent) => {
    const links = linksOf(dependent.table);
    return links.map((link) => {
      const [role, target] = [roleOf(link), classWords(link.principal)];
      const toPrincipal = add(dependent, link.principal, false, role, joined(role, target), ['related', ...role]);
      const isAlone = links.every((other) => other === link || other.principal !== link.principal);
      return { ...link, dependent, toPrincipal, role, isAlone };
    });
  });

  const relationships = references.map(({ role, isAlone, ...reference }): Relationship => {
    const { dependent, principal, key } = reference;
    const isUnique = dependent.table.uniqueSets.some((columns) => sameSet(columns, key.columns));
    if (dependent.table.primaryKey === undefined) return { ...reference, isUnique: false, toDependent: undefined };
    const plain = isUnique ? classWords(dependent) : plural(classWords(dependent));
    const byRole = sameList(role, classWords(principal))
      ? plain
      : [...withoutEnding(role, classWords(principal)), ...plain];
    const isTree = dependent === principal && role[0] === 'parent';
    const first = isTree ? [isUnique ? 'child' : 'children'] : isAlone ? plain : byRole;
    const toDependent = add(principal, dependent, !isUnique, first, byRole, ['related', ...plain]);
    return { ...reference, isUnique, toDependent };
  });

  const joins = joinTables.map((join): Join => {
    const [left, right] = linksOf(join.table) as [Link, Link];
    const end = (own: Link, other: Link) => {
      const [byRole, via] = [plural(roleOf(other)), singular(wordsOf(join.table.name))];
      const viaTable = plural(joined(withoutBeginning(via, classWords(own.principal)), classWords(other.principal)));
      return { ...own, collection: add(own.principal, other.principal, true, byRole, viaTable, [...via, ...byRole]) };
    };
    return { ...join, ends: [end(left, right), end(right, left)] };
  });
  return { relationships, joins };
}

function position(table: TableSchema, { key }: Link): number {
  return table.columns.findIndex((column) => column.name === key.columns.at(-1));
}

function classWords(planned: PlannedClass): Words {
  const words = singular(wordsOf(planned.table.name));
  return words.length > 0 ? words : wordsOf(planned.name);
}

/** What the foreign key's columns call the principal: `support_rep_id` gives `support rep`. */
function roleOf({ key, principal }: Link): Words {
  const target = classWords(principal);
  // Columns that both tables share, such as a tenant's id, say nothing about the role.
  const roles = key.columns.flatMap((column, at) => {
    const role = roleIn(column, key.principalColumns[at] ?? '');
    return role ? [role] : [];
  });
  const [role, ...others] = roles;
  const isTelling = role && role.length > 0 && others.every((other) => sameList(other, role));
  return isTelling && !role.every((word) => KEY_WORDS.has(word)) ? role : target;
}

function withoutBeginning(words: Words, beginning: Words): Words {
  const isPrefix = words.length > beginning.length && sameList(words.slice(0, beginning.length), beginning);
  return isPrefix ? words.slice(beginning.length) : words;
}

/** `first` and then `last`, unless it ends in that already. */
function joined(first: Words, last: Words): Words {
  return sameList(first.slice(-last.length), last) ? first : [...first, ...last];
}
