import { postgresName } from '@keelson/model';
import {
  type Catalogue,
  type LiveObject,
  nameKey,
  type QualifiedName,
  type SequenceSchema,
  schemaNamesOf,
} from '@keelson/schema';
import { kindOf, sqlObjectOf } from '../reading/things';
import type { PlannedClass, PlannedMember } from './plan';

export interface Placed {
  /** Those that belong to no class. */
  readonly objects: readonly LiveObject[];
  /** Those that no serial column brings. */
  readonly sequences: readonly SequenceSchema[];
}

/** Hands each object to the member or class that it belongs to. A partition's go to the class of its table. */
export function placeObjects(
  catalogue: Catalogue,
  classes: readonly PlannedClass[],
  objects: readonly LiveObject[],
): Placed {
  const byName = new Map(classes.map((planned) => [nameKey(planned.table), planned]));
  const parents = new Map(
    objects.flatMap(({ declaration, on }) =>
      declaration.declares === 'partition' && on ? [[nameKey(declaration), on]] : [],
    ),
  );
  const classOf = (name: QualifiedName | undefined): PlannedClass | undefined =>
    name && (byName.get(nameKey(name)) ?? classOf(parents.get(nameKey(name))));
  const sequences = new Map(catalogue.schema.sequences.map((sequence) => [nameKey(sequence), sequence]));
  const uses = new Map<string, Catalogue['uses'][number][]>();
  for (const use of catalogue.uses) uses.set(nameKey(use.object), [...(uses.get(nameKey(use.object)) ?? []), use]);

  const takeSerial = ({ table, members }: PlannedClass, name: string): boolean => {
    const key = nameKey({ name, schema: table.schema });
    const [sequence, users = []] = [sequences.get(key), uses.get(key)];
    const member = members.get(users.find((use) => use.as === 'serial')?.column ?? '');
    if (!sequence || !member || !/^nextval\('(?:[^']|'')*'::regclass\)$/.test(member.column.defaultSql ?? ''))
      return false;
    const isPlain = users.length === 1 && isPlainSerial(member, sequence, table.name);
    member.serial = isPlain || name;
    if (isPlain || (sequence.type === 'bigint' && hasUsualOptions(sequence))) sequences.delete(key);
    return true;
  };
  const isTakenByMember = (planned: PlannedClass, object: LiveObject): boolean => {
    const { declaration, on } = object;
    if (planned.table.isSql || nameKey(on ?? declaration) !== nameKey(planned.table)) return false;
    if (kindOf(object) === 'sequence owner') return takeSerial(planned, declaration.name);
    if (declaration.declares !== 'identity' && declaration.declares !== 'not null') return false;
    planned.members
      .get(declaration.declares === 'identity' ? declaration.name : declaration.column)
      ?.declarations.push(declaration);
    return true;
  };

  const others = objects.filter((object) => kindOf(object) !== 'schema');
  const filled = new Set(schemaNamesOf({ ...catalogue.schema, objects: others.map(sqlObjectOf) }));
  // A view that is given as plain SQL does not take the comments of its class.
  const placeholders = new Set(
    objects.flatMap((object) => (kindOf(object) === 'view placeholder' ? nameKey(object.declaration) : [])),
  );
  const rest = objects.filter((object) => {
    if (kindOf(object) === 'schema') return !filled.has(object.declaration.name);
    // Its class or member has the comment already.
    if (kindOf(object) === 'comment' && object.isPlain && !placeholders.has(nameKey(object.on ?? object.declaration)))
      return false;
    const planned = classOf(object.on ?? (object.declaration.declares === 'view' ? object.declaration : undefined));
    if (planned && !isTakenByMember(planned, object)) planned.objects.push(withOwnSchema(object, planned, catalogue));
    return !planned;
  });
  for (const planned of classes) planned.objects.sort((a, b) => rankOf(a) - rankOf(b));
  return { objects: rest, sequences: [...sequences.values()] };
}

const ORDER = ['partition', 'exclusion', 'index', 'trigger', 'row-level security', 'policy', 'sql', 'comment'];

function rankOf({ declaration }: LiveObject): number {
  return ORDER.indexOf(declaration.declares);
}

/** A partition is in the schema of its table unless it says otherwise. */
function withOwnSchema(object: LiveObject, { table }: PlannedClass, { defaultSchema }: Catalogue): LiveObject {
  const { declaration } = object;
  if (declaration.declares !== 'partition' || table.schema === undefined) return object;
  return { ...object, declaration: { ...declaration, schema: declaration.schema ?? defaultSchema } };
}

function hasUsualOptions({ start, increment, min, max, cycle }: SequenceSchema): boolean {
  return start === '1' && increment === '1' && min === undefined && max === undefined && !cycle;
}

/** Whether `serial` would make this very sequence. */
function isPlainSerial({ column }: PlannedMember, sequence: SequenceSchema, table: string): boolean {
  const isUsual = sequence.name === postgresName(table, [column.name], 'seq') && hasUsualOptions(sequence);
  return isUsual && sequence.type === column.type && !column.nullable;
}
