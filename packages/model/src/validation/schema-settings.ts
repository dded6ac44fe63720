import type { ModelDraft } from '../drafts/model-draft';
import { listMembers, type TypeDraft } from '../drafts/type-draft';
import { at, type Claim } from '../precedence/claim';
import { splitAtBrackets, splitSqlList, sqlTokens } from '../sql-objects/tokens';

const ACTIONS = ['cascade', 'restrict', 'set null', 'set default', 'no action'];
const DEFERRALS = ['immediate', 'deferred'];

/** Options that go into SQL as they are hold one of their words, and a partitioned table's keys hold its partition key. */
export function checkSchemaSettings(model: ModelDraft): void {
  const checkChoice = (subject: string, claim: Claim<string> | undefined, choices: readonly string[]): void => {
    if (claim?.value === undefined || choices.includes(claim.value)) return;
    model.report(
      `${subject} has '${claim.value}' for ${claim.setting}${at(claim.origin)}. Give one of '${choices.join("', '")}'.`,
    );
  };
  for (const relationship of model.relationships) {
    const [update, deferrable] = [relationship.settings.winner('onUpdate'), relationship.settings.winner('deferrable')];
    if (update) checkChoice(`The relationship from ${relationship.displayName}`, update, ACTIONS);
    if (deferrable) checkChoice(`The relationship from ${relationship.displayName}`, deferrable, DEFERRALS);
  }
  for (const type of model.types) {
    for (const { settings } of type.indexes) {
      checkChoice(`A unique constraint of ${type.name}`, settings.winner('deferrable'), DEFERRALS);
    }
    for (const { settings, displayName } of type.members.values()) {
      const options = settings.winner('identityOptions');
      if (!options || (settings.get('identity') && settings.get('valueGenerated') !== 'never')) continue;
      model.report(
        `${displayName} has identity options${at(options.origin)}, but is no identity. Call useIdentityByDefaultColumn.`,
      );
    }
    const claim = type.settings.winner('partitionBy');
    const problem = claim && partitioningProblem(type, String(claim.value));
    if (problem)
      model.report(`${type.displayName} is partitioned by '${claim.value}'${at(claim.origin)}, but ${problem}`);
  }
}

function partitioningProblem(type: TypeDraft, partitionBy: string): string | undefined {
  if (type.table?.partitionBy === undefined || type.table.isView) {
    return 'it has no table of its own. Say it of the class that names the table.';
  }
  const version = [...type.root.members.values()].find(({ settings }) => settings.get('rowVersion'));
  if (version) {
    return `Postgres cannot give the row version ${version.displayName} back from an insert into it. Use @UpdatedAt() with @ConcurrencyCheck() instead.`;
  }
  const key = splitAtBrackets(/^\s*(?:range|list|hash)\s*(\(.*)$/is.exec(partitionBy)?.[1] ?? '');
  if (!key) return `that is no partition key. Give range, list or hash, and columns in brackets: 'range (day)'.`;
  const columns = splitSqlList(key.within).map((item) => sqlTokens(item)[0]?.name);
  const unique = [...type.root.keys, ...type.indexes.filter(({ settings }) => settings.get('unique'))];
  const lacking = unique.find(
    ({ members, settings }) =>
      !settings.get('excludedFromMigrations') &&
      columns.some((name) => !members.some(({ columnName }) => columnName === name)),
  );
  if (!lacking) return undefined;
  return `Postgres cannot keep ${listMembers(lacking.members)} unique unless it holds each column of the partition key. Add their members, and write a column's name in double quotes if it has capitals.`;
}
