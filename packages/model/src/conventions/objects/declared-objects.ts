import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import type { TableMetadata } from '../../metadata/entity-type';
import type { SqlObject } from '../../metadata/sql-object';
import { quoteName } from '../../naming/identifiers';
import { at, type Claim, type Origin } from '../../precedence/claim';
import { resolve } from '../../precedence/resolver';
import { type Declaration, isDeclaration, settingOf } from '../../sql-objects/declaration';
import { declarationProblem } from '../../sql-objects/declaration-problem';
import { sqlObjectsOf } from '../../sql-objects/declared-sql';
import { memberDeclarations } from './member-objects';

const ON_VIEWS: readonly Declaration['declares'][] = ['trigger', 'index', 'sql', 'view', 'comment'];

/** The winning claim for each object that some settings declare. */
export function declarationsIn({ claims }: { readonly claims: readonly Claim[] }): Claim<Declaration>[] {
  const rivals = new Map<string, Claim[]>();
  for (const claim of claims) {
    if (!isDeclaration(claim.setting)) continue;
    rivals.set(claim.setting, [...(rivals.get(claim.setting) ?? []), claim]);
  }
  return [...rivals].map(([setting, own]) => resolve(own, setting) as Claim<Declaration>);
}

/** Gathers the views, triggers, functions and other objects that are given as SQL. */
export function collectSqlObjects(model: ModelDraft): void {
  const known = new Map<string, SqlObject>();
  const add = (declaration: Declaration, origin: Origin, on?: SqlObject['on'], type?: TypeDraft): undefined => {
    const subject = (): string => `The ${settingOf(declaration)}${type ? ` of ${type.displayName}` : ''}${at(origin)}`;
    const problem = declarationProblem(declaration) ?? (type && misplacement(declaration, type));
    if (problem) return model.report(`${subject()} ${problem}`);
    for (const object of sqlObjectsOf(declaration, on)) {
      const rival = known.get(placeOf(object));
      // Siblings in one table may have a decorator from the same class.
      if (rival && rival.create !== object.create) {
        model.report(
          `${subject()} has the name of another ${object.type}${rival.on ? ` on ${rival.on.name}` : ''}. Rename one.`,
        );
      }
      known.set(placeOf(object), object);
    }
  };

  for (const { value, origin } of declarationsIn(model.configuration.settings)) {
    add(
      value.declares === 'sql' || value.declares === 'comment' ? value : inSchema(value, model.defaultSchema),
      origin,
    );
  }
  for (const type of model.types) {
    const { table } = type.host;
    const view = table?.isView ? type.host.settings.winner('definition') : undefined;
    if (view?.value && table && type === type.host) {
      const { name, schema, comment } = table;
      add({ ...view.value, declares: 'view', name, schema }, view.origin, undefined, type);
      const target = `${view.value.materialized ? 'materialized ' : ''}view ${quoteName(name, schema)}`;
      if (comment !== undefined)
        add({ declares: 'comment', name: target, comment }, view.origin, { name, schema }, type);
    }
    if (table && (table.isView ? view?.value : !table.isExcludedFromMigrations)) {
      const columns = [...type.members.values()].filter(({ isColumn }) => isColumn);
      for (const { value, origin } of columns.flatMap((member) => memberDeclarations(member, table))) {
        add(value, origin, { name: table.name, schema: table.schema }, type);
      }
    }
    const claims = declarationsIn(type.settings);
    for (const { name, schema } of claims.length > 0 ? tablesOf(type) : []) {
      for (const { value, origin } of claims) {
        if (value.declares !== 'partition') add(value, origin, { name, schema }, type);
        else add(inSchema(value, schema), origin, parentOf(value, claims, { name, schema }), type);
      }
    }
  }
  model.sqlObjects.push(...known.values());
}

function inSchema(declaration: Declaration, schema: string | undefined): Declaration {
  return { ...declaration, schema: Reflect.get(declaration, 'schema') ?? schema } as Declaration;
}

/** Objects that Postgres would not let share a name have one place. */
function placeOf({ type, name, schema, on, arguments: list }: SqlObject): string {
  const isNamedInSchema = type === 'index' || type === 'partition';
  return JSON.stringify([type, name, schema ?? on?.schema, isNamedInSchema ? undefined : on?.name, list]);
}

function tablesOf({ host }: TypeDraft): TableMetadata[] {
  return (host.strategy === 'tpc' ? host.family() : [host]).flatMap(({ table }) => table ?? []);
}

function parentOf(
  { of }: { readonly of?: string },
  claims: readonly Claim<Declaration>[],
  table: NonNullable<SqlObject['on']>,
): SqlObject['on'] {
  if (of === undefined) return table;
  const parent = claims.find(({ value }) => value.declares === 'partition' && value.name === of)?.value;
  return { name: of, schema: (parent && Reflect.get(parent, 'schema')) ?? table.schema };
}

function misplacement(declaration: Declaration, type: TypeDraft): string | undefined {
  const { table } = type.host;
  if (table?.isView && !ON_VIEWS.includes(declaration.declares)) {
    return 'is on a view, which cannot have one. Move it to the class of a table.';
  }
  if (declaration.declares !== 'partition' || table?.isExcludedFromMigrations) return undefined;
  if (table?.partitionBy === undefined) return 'is on a table that is not partitioned. Call isPartitionedBy.';
  const isParent = ({ value }: Claim<Declaration>): boolean =>
    value.declares === 'partition' && value.name === declaration.of && value.partitionBy !== undefined;
  if (declaration.of === undefined || declarationsIn(type.settings).some(isParent)) return undefined;
  return `is a part of '${declaration.of}', which is no partition of this table with a \`partitionBy\`. Declare that one.`;
}
