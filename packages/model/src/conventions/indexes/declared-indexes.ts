import type { IndexConfiguration } from '../../configuration/type-configuration';
import type { MemberDraft } from '../../drafts/member-draft';
import { requireProperties } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import { type IndexDraft, listMembers, sameMembers, type TypeDraft } from '../../drafts/type-draft';
import { at } from '../../precedence/claim';
import { Settings } from '../../precedence/settings';

/** The settings that any one member of an index may give for all, with their names in `@Index`. */
const WHOLE_INDEX_OPTIONS = [
  ['unique', 'unique'],
  ['filter', 'where'],
  ['include', 'include'],
  ['method', 'method'],
] as const;

/** Adds the indexes that were asked for. One is known by its name, or without one, by its members. */
export function collectIndexes(model: ModelDraft): void {
  for (const type of model.types) {
    const declared = type.configurations.flatMap(({ indexes }) => indexes);
    if (declared.length === 0) continue;
    for (const { members: names, name, isConstraint, settings, origin } of joinMemberIndexes(model, type, declared)) {
      const members = requireProperties(model, type, names, 'An index', origin);
      if (!members) continue;
      const index =
        findIndex(type.host, members, name, isConstraint) ?? addIndex(type.host, members, name, isConstraint);
      if (!sameMembers(index.members, members)) {
        model.report(
          `${type.displayName} has two indexes named '${name}'${at(origin)}, on ${listMembers(index.members)} and ${listMembers(members)}. Rename one.`,
        );
      }
      if (name !== undefined) index.settings.claim('name', name, { ...origin, order: Math.min(origin.order, -1) });
      index.settings.absorb(settings);
      const include = index.settings.winner('include');
      if (include) index.included = requireProperties(model, type, include.value, 'An index', include.origin) ?? [];
    }
  }
}

export function findIndex(
  type: TypeDraft,
  members: readonly MemberDraft[],
  name: string | undefined,
  isConstraint?: boolean,
): IndexDraft | undefined {
  const own = type.indexes.find(
    (index) =>
      index.name === name &&
      index.isConstraint === isConstraint &&
      (name !== undefined || sameMembers(index.members, members)),
  );
  return own ?? (type.base && findIndex(type.base, members, name, isConstraint));
}

export function addIndex(
  type: TypeDraft,
  members: readonly MemberDraft[],
  name: string | undefined,
  isConstraint?: boolean,
): IndexDraft {
  const index: IndexDraft = {
    type,
    members,
    name,
    isConstraint,
    settings: new Settings(),
    included: [],
    placements: [],
  };
  type.indexes.push(index);
  return index;
}

/** Members whose `@Index` gives the same name make one index. A member that is left out takes its own with it. */
function joinMemberIndexes(
  model: ModelDraft,
  type: TypeDraft,
  declared: readonly IndexConfiguration[],
): IndexConfiguration[] {
  const whole: IndexConfiguration[] = [];
  const groups = new Map<string, [IndexConfiguration, ...IndexConfiguration[]]>();
  for (const index of declared) {
    if (index.position !== undefined && index.name !== undefined)
      groups.set(index.name, [index, ...(groups.get(index.name) ?? [])]);
    else if (index.position === undefined || !type.findUnmapped(index.members[0] as string)) whole.push(index);
  }
  for (const [name, parts] of groups) {
    if (parts.every(({ members }) => type.findUnmapped(members[0] as string))) continue;
    parts.sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
    const [{ origin }] = parts;
    if (new Set(parts.map(({ position }) => position)).size < parts.length) {
      model.report(
        `The members of the index '${name}' on ${type.displayName}${at(origin)} are in no order. Give each a different \`order\`.`,
      );
    }
    const settings: IndexConfiguration['settings'] = new Settings();
    for (const [setting, option] of WHOLE_INDEX_OPTIONS) {
      const claims = parts.flatMap((part) => part.settings.winner(setting) ?? []);
      settings.absorb({ claims });
      if (new Set(claims.map(({ value }) => String(value))).size < 2) continue;
      model.report(
        `The members of the index '${name}' on ${type.displayName}${at(origin)} disagree on \`${option}\`. Make them agree.`,
      );
    }
    const operators = parts.map((part) => part.settings.get('operators')?.[0]);
    if (operators.some(Boolean)) settings.claim('operators', operators, origin);
    const descending = parts.map((part) => part.settings.get('descending')?.[0] === true);
    if (descending.includes(true)) settings.claim('descending', descending, origin);
    whole.unshift({ members: parts.flatMap(({ members }) => members), name, settings, origin });
  }
  return whole;
}
