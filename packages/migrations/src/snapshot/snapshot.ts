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
} from '../shape';
import type { StoredModel } from './stored-model';

const SNAPSHOT_FORMAT = 1;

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

const SNAPSHOT = objectOf({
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
  numberedEnums: optional(listOfObjects({ table: name, column: text, members: recordOf(number) })),
  excluded: listOf(name),
});

export function formatSnapshot({ parents, schema, classes, documents, numberedEnums, excluded }: Snapshot): string {
  const stored = { format: SNAPSHOT_FORMAT, parents, schema, classes, documents, numberedEnums, excluded };
  return `${JSON.stringify(stored, null, 2)}\n`;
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
  if (format !== SNAPSHOT_FORMAT) {
    throw new MigrationError(
      `The snapshot ${source} has format ${format}, and this Keelson reads format ${SNAPSHOT_FORMAT}. Upgrade Keelson.`,
    );
  }
  const problem = SNAPSHOT(snapshot, 'snapshot');
  if (problem) throw damaged(problem);
  return snapshot as unknown as Snapshot;
}
