import { MigrationError } from '../migration-error';
import {
  checkFields,
  columnFields,
  enumFields,
  foreignKeyFields,
  indexFields,
  keyFields,
  nameFields,
  names,
  objectFields,
  row,
  sequenceFields,
  uniqueFields,
} from '../schema-shapes';
import {
  flag,
  isRecord,
  listOf,
  number,
  objectOf,
  oneOf,
  optional,
  optionalText,
  recordOf,
  type Shape,
  text,
  textOrNumber,
} from '../shape';
import type { StoredModel } from './stored-model';

const SNAPSHOT_FORMAT = 2;

/** The model as one migration left it. Each migration has its own, so that branches never edit the same file. */
export interface Snapshot extends StoredModel {
  /** The migrations whose snapshots this one was compared with: one, or several after branches met. */
  readonly parents: readonly string[];
}

const name = objectOf(nameFields);
const listOfObjects = (fields: Record<string, Shape>): Shape => listOf(objectOf(fields));
const nestedShape: Shape = (value, path) => objectOf(documentFields)(value, path);
const documentFields: Record<string, Shape> = {
  isCollection: flag,
  members: listOfObjects({ name: text, key: text, shape: optional(nestedShape) }),
};

const common = {
  parents: names,
  schema: objectOf({
    extensions: names,
    extensionSchemas: optional(recordOf(text)),
    objects: optional(listOfObjects(objectFields)),
    enums: listOfObjects(enumFields),
    sequences: listOfObjects(sequenceFields),
    tables: listOfObjects({
      ...nameFields,
      entity: optionalText,
      comment: optionalText,
      columns: listOfObjects({ ...columnFields, member: optionalText }),
      primaryKey: optional(objectOf(keyFields)),
      partitionBy: optionalText,
      uniqueConstraints: listOfObjects(uniqueFields),
      foreignKeys: listOfObjects(foreignKeyFields),
      checks: listOfObjects(checkFields),
      indexes: listOfObjects(indexFields),
      rows: listOf(row),
    }),
  }),
  classes: listOfObjects({
    name: text,
    strategy: oneOf('tph', 'tpt', 'tpc'),
    table: optional(name),
    discriminator: optional(objectOf({ column: text, value: text })),
  }),
  documents: listOfObjects({ table: name, column: text, ...documentFields }),
  excluded: listOf(name),
};

const FORMATS: Readonly<Record<number, Shape>> = {
  1: objectOf({
    ...common,
    numberedEnums: optional(listOfObjects({ table: name, column: text, members: recordOf(number) })),
  }),
  2: objectOf({
    ...common,
    meanings: listOfObjects({
      table: name,
      column: text,
      path: optional(names),
      type: optionalText,
      members: optional(recordOf(textOrNumber)),
    }),
    references: listOfObjects({ table: name, columns: names, classes: names }),
    historyTable: optional(name),
  }),
};

/** A model that came from format 1 goes back to it, since format 2 would claim that it has no other meanings. */
export function formatSnapshot(snapshot: Snapshot): string {
  const { parents, schema, classes, documents, meanings = [], references = [], excluded, historyTable } = snapshot;
  const numbered = meanings.filter(({ type, members = {} }) => !type && Object.values(members).every(Number.isFinite));
  const own = snapshot.isPartial
    ? { format: 1, numberedEnums: numbered.length > 0 ? numbered : undefined }
    : { format: SNAPSHOT_FORMAT, meanings, references, historyTable };
  const { format, ...rest } = own;
  return `${JSON.stringify({ format, parents, schema, classes, documents, ...rest, excluded }, null, 2)}\n`;
}

/** `source` names the file in errors. */
export function parseSnapshot(json: string, source: string): Snapshot {
  const damaged = (problem: string): MigrationError =>
    new MigrationError(`The snapshot ${source} is damaged: ${problem}\nRestore it from version control.`);
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw damaged(/^<{7} /m.test(json) ? 'it holds conflict markers.' : (error as Error).message);
  }
  if (!isRecord(value) || typeof value.format !== 'number') throw damaged('it has no format number.');
  const { format, ...snapshot } = value;
  const shape = FORMATS[format];
  if (shape === undefined) {
    throw new MigrationError(
      `The snapshot ${source} has format ${format}, and this Keelson reads up to format ${SNAPSHOT_FORMAT}. Upgrade Keelson.`,
    );
  }
  const problem = shape(snapshot, 'snapshot');
  if (problem) throw damaged(problem);
  const { numberedEnums = [], ...rest } = snapshot;
  return (format === 1 ? { ...rest, meanings: numberedEnums, isPartial: true } : rest) as unknown as Snapshot;
}
