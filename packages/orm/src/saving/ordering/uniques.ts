import type { IndexMetadata, KeyMetadata } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { identifierOf, type PartIdentifier } from '../../mapping/key-identity';

/** A key or unique index of one entity type. */
export interface Unique {
  readonly source: KeyMetadata | IndexMetadata;
  readonly columns: readonly Column[];
  readonly identifiers: readonly PartIdentifier[];
  readonly isFiltered: boolean;
  readonly nullsDistinct: boolean;
}

const uniques = new WeakMap<EntityLayout, readonly Unique[]>();

/** The primary key first. */
export function allUniquesOf(layout: EntityLayout): readonly Unique[] {
  let found = uniques.get(layout);
  if (found === undefined) {
    const { keys, indexes } = layout.type;
    found = [...keys, ...indexes.filter(({ isUnique }) => isUnique)].map((source) => ({
      source,
      columns: source.properties.map((property) => layout.column(property)),
      identifiers: source.properties.map(identifierOf),
      isFiltered: 'filter' in source && source.filter !== undefined,
      nullsDistinct: !('nullsDistinct' in source) || source.nullsDistinct,
    }));
    uniques.set(layout, found);
  }
  return found;
}
