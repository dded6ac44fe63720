import { type ColumnSchema, nameKey, type TableSchema } from '@keelson/schema';
import { displayName } from '../operations/operation';
import type { DocumentMember, DocumentShape, StoredModel } from '../snapshot/stored-model';
import { type Matched, type Matcher, type Pair, reversed } from './matcher';

/** A class, as the rows of a shared table name it. */
export interface RowClass {
  readonly name: string;
  readonly column: string;
  readonly value: string;
}

/** One level of the JSON in a column. */
export interface DocumentMatch extends Pair<DocumentShape> {
  /** For messages, such as `boats.log.entries`. */
  readonly subject: string;
  readonly members: Matched<DocumentMember>;
  /** The levels below, each with the member that leads to it. */
  readonly nested: readonly (DocumentMatch & { readonly via: Pair<string> })[];
}

/** The names that a table's rows hold, which change with the model though the schema does not. */
export interface ContentMatch {
  readonly classes: Matched<RowClass>;
  /** Each with the column that leads to it. */
  readonly documents: DocumentMatch['nested'];
}

export function matchContents(
  models: Pair<StoredModel>,
  table: Pair<TableSchema>,
  columns: Matched<ColumnSchema>,
  matcher: Matcher,
): ContentMatch {
  const [olds, news] = [rowClassesOf(models.from, table.from), rowClassesOf(models.to, table.to)];
  const staysInColumn = columns.pairs.some(
    ({ from, to }) => from.name === olds[0]?.column && to.name === news[0]?.column,
  );
  const classes = staysInColumn
    ? matcher.match(olds, news, {
        kind: 'class',
        identities: [({ name }) => name, ({ value }) => value],
        names: ({ name }) => [name],
      })
    : { pairs: [], dropped: [], added: [] };

  const documents = columns.pairs.flatMap((column) => {
    const [from, to] = (['from', 'to'] as const).map((side) =>
      models[side].documents.find(
        (each) => nameKey(each.table) === nameKey(table[side]) && each.column === column[side].name,
      ),
    );
    if (!from || !to) return [];
    const subjects = [`${displayName(table.to)}.${column.to.name}`, `${table.to.entity}.${column.to.member}`] as const;
    return { ...matchDocument({ from, to }, subjects, matcher), via: { from: column.from.name, to: column.to.name } };
  });
  return { classes, documents };
}

export function rowClassesOf(model: StoredModel, table: TableSchema): RowClass[] {
  return model.classes.flatMap(({ name, table: own, discriminator }) =>
    own && discriminator && nameKey(own) === nameKey(table) ? { name, ...discriminator } : [],
  );
}

function matchDocument(
  shapes: Pair<DocumentShape>,
  subjects: readonly [string, string],
  matcher: Matcher,
): DocumentMatch {
  const below = (name: string): [string, string] => [`${subjects[0]}.${name}`, `${subjects[1]}.${name}`];
  const members = matcher.match(shapes.from.members, shapes.to.members, {
    kind: 'JSON member',
    identities: [({ name }) => name, ({ key }) => key],
    names: ({ name }) => below(name),
    shortNames: ({ name }) => [name],
  });
  const nested = members.pairs.flatMap(({ from, to }) =>
    from.shape && to.shape
      ? {
          ...matchDocument({ from: from.shape, to: to.shape }, below(to.name), matcher),
          via: { from: from.key, to: to.key },
        }
      : [],
  );
  return { ...shapes, subject: subjects[0], members, nested };
}

export function reversedContent({ classes, documents }: ContentMatch): ContentMatch {
  return { classes: reversed(classes), documents: reversedDocuments(documents) };
}

function reversedDocuments(documents: DocumentMatch['nested']): DocumentMatch['nested'] {
  return documents.map(({ from, to, subject, members, nested, via }) => ({
    from: to,
    to: from,
    subject,
    members: reversed(members),
    nested: reversedDocuments(nested),
    via: { from: via.to, to: via.from },
  }));
}
