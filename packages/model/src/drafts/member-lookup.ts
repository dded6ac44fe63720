import { didYouMean } from '../errors/did-you-mean';
import { at, type Origin } from '../precedence/claim';
import { MemberDraft } from './member-draft';
import type { ModelDraft } from './model-draft';
import type { TypeDraft } from './type-draft';

/**
 * The property that a key, index or foreign key names, by a path through inline owned values. Naming a member
 * maps it, unless it was left out by a source that is at least as strong.
 */
export function findProperty(type: TypeDraft, path: string, origin: Origin): MemberDraft | undefined {
  const member = type.find(path);
  if (member) return member.isColumn ? member : undefined;
  const unmapped = type.findUnmapped(path);
  if (unmapped) return revive(unmapped, origin);
  const [holder = '', ...rest] = path.split('.');
  const target = type.find(holder)?.target;
  return target?.storage === 'inline' ? findProperty(target, rest.join('.'), origin) : undefined;
}

function revive(member: MemberDraft, origin: Origin): MemberDraft | undefined {
  const leftOutBy = member.settings.winner('mapping')?.origin.source;
  if (member.targetClass || leftOutBy === 'fluent' || leftOutBy === origin.source) return undefined;
  member.settings.claim('mapping', 'property', origin);
  member.role = 'property';
  member.type.unmapped.delete(member.name);
  member.type.members.set(member.name, member);
  return member;
}

/** The properties at these paths. Each one that is missing is reported. */
export function requireProperties(
  model: ModelDraft,
  type: TypeDraft,
  paths: readonly string[],
  what: string,
  origin: Origin,
): MemberDraft[] | undefined {
  const members = paths.map(
    (path) =>
      findProperty(type, path, origin) ??
      model.report(`${what} of ${type.displayName}${at(origin)} names '${path}', ${whyMissing(type, path)}`),
  );
  if (!members.every((member) => member !== undefined)) return undefined;
  if (new Set(members).size === members.length) return members;
  return model.report(`${what} of ${type.displayName}${at(origin)} names a member twice. List each one once.`);
}

function whyMissing(type: TypeDraft, path: string): string {
  if (type.find(path)) return 'which is not a column. Name the members that it is stored in.';
  const unmapped = type.findUnmapped(path);
  if (unmapped)
    return `which is not mapped${at(unmapped.settings.winner('mapping')?.origin)}. Map it, or name another.`;
  return `which it does not have.${suggestMember(type, path) || ` To add a shadow member, call property('${path}', type).`}`;
}

/** A "did you mean" among the members of a type. */
export function suggestMember(type: TypeDraft, name: string): string {
  const names = [...type.allMembers().map((member) => member.name), ...(type.shape?.members.keys() ?? [])];
  return didYouMean(
    name,
    names.filter((other) => other !== name),
  );
}

/** Adds a member that the class does not have, numbered if the name is taken anywhere in the hierarchy. */
export function addShadow(type: TypeDraft, wanted: string, reason: string): MemberDraft {
  const relatives = [...type.lineage(), ...type.family().slice(1)];
  const isTaken = (name: string): boolean =>
    relatives.some(({ members, unmapped }) => matchIn(members, name) ?? matchIn(unmapped, name));
  let name = wanted;
  for (let number = 1; isTaken(name); number++) name = wanted + number;
  const member = new MemberDraft(type, name, undefined);
  member.settings.suggest('mapping', 'property', reason);
  type.members.set(name, member);
  return member;
}

/** A property whose name matches in any letter case. */
export function findIgnoringCase(type: TypeDraft, name: string): MemberDraft | undefined {
  const member = type.find(name) ?? matchIn(type.members, name);
  return member?.role === 'property' ? member : type.base && findIgnoringCase(type.base, name);
}

function matchIn(members: ReadonlyMap<string, MemberDraft>, name: string): MemberDraft | undefined {
  const wanted = name.toLowerCase();
  const match = [...members.keys()].find((other) => other.length === name.length && other.toLowerCase() === wanted);
  return match === undefined ? undefined : members.get(match);
}
