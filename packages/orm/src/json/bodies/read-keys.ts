import type { Property } from '@keelson/model';
import { identifierOf, joinIdentities } from '../../mapping/key-identity';
import { type Fields, isAbsent } from '../../mapping/member-access';
import { readValue } from '../values/read-value';
import type { BodyIssues } from './body-issues';
import type { LinkField } from './body-shape';
import type { BodyPath, KeyValues, Link } from './draft';

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Nothing that a body inherits counts. */
export function ownValue(body: Fields, name: string): unknown {
  return Object.hasOwn(body, name) ? body[name] : undefined;
}

/** The key that an object gives: `undefined` if it lacks a part, and `null` if one is bad, which is reported. */
export function readKey(
  parts: readonly Property[],
  body: Fields,
  path: BodyPath,
  issues: BodyIssues,
): KeyValues | null | undefined {
  if (parts.length === 0 || parts.some(({ name }) => isAbsent(ownValue(body, name)))) return undefined;
  const key = new Map<Property, unknown>();
  for (const part of parts) {
    const fail = (rule: string, message: string): undefined =>
      issues.add(part.declaringType.name, [...path, part.name], rule, message);
    key.set(part, readValue(part, body[part.name], undefined, fail));
  }
  return [...key.values()].includes(undefined) ? null : key;
}

/** Makes the function that gives what a `Map` takes for the values of those parts. */
export function identifierFor(parts: readonly Property[]): (valueFor: (part: Property) => unknown) => unknown {
  const identifiers = parts.map(identifierOf);
  return (valueFor) => joinIdentities(parts.length, (at) => identifiers[at]?.(valueFor(parts[at] as Property)));
}

/** A link is an object with the row's key, whatever else it holds, or the key itself where that is one value. */
export function readLink(field: LinkField, given: unknown, path: BodyPath, issues: BodyIssues): Link | undefined {
  const { key: parts, member } = field;
  const body = isObject(given) ? given : parts.length === 1 ? { [(parts[0] as Property).name]: given } : {};
  const key = readKey(parts, body, path, issues);
  if (key !== undefined) return key === null ? undefined : { path, key };
  const names = parts.map(({ name }) => name).join(' and ');
  const message = `${member.displayName} takes a stored ${member.target.name} by its ${names}.`;
  return issues.add(member.declaringType.name, path, 'required', message);
}
