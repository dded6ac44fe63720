import type { SequenceSettings } from '../../configuration/setting-values';
import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { enumLabels } from '../../member-types/scalar-type';
import type { PostgresEnum, Sequence } from '../../metadata/model';
import { compareNames, quoteName, truncate } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { Settings } from '../../precedence/settings';

/** Gathers the native enums: those that were declared, and those that members asked to be stored in. */
export function collectEnums(model: ModelDraft): void {
  const { enums, defaultSchema } = model;
  for (const { name, schema = defaultSchema, labels } of model.configuration.enums.toReversed()) {
    if (!find(enums, name, schema)) enums.push({ name, schema, labels });
  }
  const declared = new Set(enums);
  for (const member of model.members('property')) {
    const claim = member.settings.winner('postgresEnum');
    if (!claim) continue;
    const name = enumNameOf(model, member);
    const schema = claim.value.schema ?? defaultSchema;
    const labels = member.declared.enum && enumLabels(member.declared.enum.members);
    const existing = name === undefined ? undefined : find(enums, name, schema);
    const refuse = (problem: string): undefined =>
      model.report(`usePostgresEnum on ${member.displayName}${at(claim.origin)} ${problem}`);
    if (!labels && !existing)
      refuse('needs its labels. Use reflected types, call hasEnum, or declare the type with hasPostgresEnum.');
    else if (name === undefined) refuse('needs a name, since its type has none.');
    else if (labels && !existing) enums.push({ name, schema, labels });
    else if (labels && existing && !declared.has(existing) && labels.join('\0') !== existing.labels.join('\0')) {
      refuse(`names '${name}', which another member gives other labels. Name a type of its own.`);
    }
  }
  enums.sort((a, b) => compareNames(a.name, b.name));
}

function enumNameOf(model: ModelDraft, { settings, declared }: MemberDraft): string | undefined {
  const name = declared.enum?.name;
  return settings.get('postgresEnum')?.name ?? (name && truncate(model.naming([name], 'enum')));
}

/** The native enum that a member is stored in, by `usePostgresEnum` or by its column type. */
export function enumOf(model: ModelDraft, member: MemberDraft): PostgresEnum | undefined {
  if (model.enums.length === 0) return undefined;
  const asked = member.settings.get('postgresEnum');
  if (asked) return find(model.enums, enumNameOf(model, member), asked.schema ?? model.defaultSchema);
  const type = member.settings.get('columnType')?.replace(/\[\]$/, '');
  return (
    model.enums.find(
      ({ name, schema }) => type === quoteName(name, schema) || type === `${schema ?? 'public'}.${name}`,
    ) ??
    find(model.enums, type, model.defaultSchema) ??
    model.enums.find(({ name }) => type === name || type === quoteName(name))
  );
}

/** Gathers the sequences. Calls with one name are about one sequence. */
export function collectSequences(model: ModelDraft): void {
  const merged: { name: string; schema: string | undefined; settings: Settings<SequenceSettings> }[] = [];
  for (const { name, schema = model.defaultSchema, settings } of model.sequenceConfigurations) {
    if (!find(merged, name, schema)) merged.push({ name, schema, settings: new Settings() });
    find(merged, name, schema)?.settings.absorb(settings);
  }
  for (const { name, schema, settings } of merged.sort((a, b) => compareNames(a.name, b.name))) {
    const [start, increment = 1n, min, max] = (['start', 'increment', 'min', 'max'] as const).map((setting) => {
      const claim = settings.winner(setting);
      if (!claim) return undefined;
      if (typeof claim.value === 'bigint' || Number.isSafeInteger(claim.value)) return BigInt(claim.value);
      return model.report(
        `The ${setting} of the sequence '${name}'${at(claim.origin)} must be a safe integer or a bigint.`,
      );
    });
    const first = start ?? (increment < 0n ? (max ?? -1n) : (min ?? 1n));
    const storeType = settings.get('storeType') ?? 'bigint';
    model.sequences.push({
      name,
      schema,
      storeType,
      start: first,
      increment,
      min,
      max,
      isCyclic: settings.get('isCyclic') === true,
    });
  }
}

/** The sequence that numbers the rows of a table-per-concrete-type hierarchy. `hasSequence` can configure it. */
export function addHierarchySequence(model: ModelDraft, type: TypeDraft): Sequence {
  const name = truncate(model.naming([`${type.root.name}Sequence`], 'sequence'));
  const schema = model.defaultSchema;
  model.usesNameOf(type.root, () => `the sequence "${name}"`);
  const existing = find(model.sequences, name, schema);
  if (existing) return existing;
  const sequence = {
    name,
    schema,
    storeType: 'bigint',
    start: 1n,
    increment: 1n,
    min: undefined,
    max: undefined,
    isCyclic: false,
  } as const;
  model.sequences.push(sequence);
  return sequence;
}

function find<T extends Pick<Sequence, 'name' | 'schema'>>(
  list: readonly T[],
  name: string | undefined,
  schema: string | undefined,
): T | undefined {
  return list.find((item) => item.name === name && item.schema === schema);
}
