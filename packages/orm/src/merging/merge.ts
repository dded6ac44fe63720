import type { EntityType } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { failureOf, ValidationError } from '../errors/validation-error';
import { entryFor } from '../inspection/entity-entry';
import { BodyIssues } from '../json/bodies/body-issues';
import { type BodyOptions, checkBodyOptions } from '../json/bodies/body-options';
import type { BodyShapes } from '../json/bodies/body-shape';
import { describeBody } from '../json/bodies/describe-body';
import { type Draft, draftsIn, formatPath } from '../json/bodies/draft';
import { BodyReader, hasGeneratedKey } from '../json/bodies/read-body';
import { isObject } from '../json/bodies/read-keys';
import { assertWritable } from '../mapping/entity-types';
import { ConcurrencyError } from '../saving/errors';
import type { ContextServices } from '../services/context-services';
import { applyEdits } from './apply-edits';
import { checkKeys, staleEntities } from './check-drafts';
import { EditPlanner } from './plan-edits';
import { LinkResolver } from './resolve-links';
import { readAggregate, StoredAggregate } from './stored-aggregate';

/** What the body of a `merge` may hold, and ways to stop its reads. */
export interface MergeOptions<T = object> extends BodyOptions<T>, OperationOptions {}

/** Reads the aggregate that a body is about, checks the whole body against it, and only then changes it. */
export async function merge(
  services: ContextServices,
  type: EntityType,
  body: unknown,
  options: MergeOptions,
): Promise<object> {
  checkBodyOptions('merge', options, ['signal', 'timeout']);
  assertWritable(type);
  const shapes = describeBody(type, options);
  const issues = new BodyIssues(type.name, options);
  const aggregate = new StoredAggregate(services);
  const reader = new BodyReader(issues, options.for, aggregate);
  const operation = { signal: options.signal, timeout: options.timeout };

  if (!isObject(body)) {
    issues.add(type.name, [], 'value', 'The body must be an object.');
    throw refusal(issues, {});
  }
  const key = reader.keyOf(shapes, body, []);
  const stored = (key && (await readAggregate(services, type, key, options.include ?? [], operation))) ?? undefined;
  const isNew = key !== null && checkRoot(shapes, key !== undefined, stored !== undefined, options, issues);
  if (!stored && !isNew) throw refusal(issues, body);
  const root = issues.withinLimits(() => {
    issues.countObjects(1);
    return reader.read(shapes, body, { path: [], parent: undefined, foreignKey: undefined, stored, key, isNew });
  });
  if (root === undefined) throw refusal(issues, body);

  const drafts = draftsIn(root);
  // Before the issues, since a child that someone else has removed is one of them.
  refuseStale(services, drafts);
  checkKeys(drafts, aggregate, issues);
  const links = new LinkResolver(services, aggregate, issues);
  await links.resolve(drafts, operation);
  if (issues.list.length > 0) throw refusal(issues, body);

  const planner = new EditPlanner(links.targets);
  const entity = planner.plan(root);
  applyEdits(services.tracker, root, planner);
  return entity;
}

/** Whether the body is of a new entity. It is reported if it can be neither that nor a stored one. */
function checkRoot(
  [shape]: BodyShapes,
  hasKey: boolean,
  isStored: boolean,
  { for: purpose }: MergeOptions,
  issues: BodyIssues,
): boolean {
  const { name, key } = shape;
  const fail = (rule: string, message: string): boolean => issues.add(name, [], rule, message) ?? false;
  if (isStored) return purpose === 'create' && fail('duplicate', `There is a ${name} with that key already.`);
  if (hasKey && (purpose === 'update' || hasGeneratedKey(shape)))
    return fail('notFound', `There is no ${name} with that key.`);
  if (purpose !== 'update') return true;
  const names = key.map((part) => part.name).join(' and ') || 'key, which is hidden';
  return fail('required', `The body must say which ${name} it updates, by its ${names}.`);
}

function refuseStale(services: ContextServices, drafts: readonly Draft[]): void {
  const entries = staleEntities(drafts).map((entity) => entryFor(services, entity));
  if (entries.length === 0) return;
  const names = [...new Set(entries.map(({ metadata }) => metadata.name))].join(', ');
  throw new ConcurrencyError(
    `The body was made from another version of ${names} than the stored one, so nothing was changed. ` +
      'Have the client read it again, and send its changes to that.',
    entries,
  );
}

function refusal({ list }: BodyIssues, body: object): ValidationError {
  const failures = list.map(({ entityName, path, rule, message }) =>
    failureOf(body, { entityName, member: formatPath(path), rule, message }),
  );
  return new ValidationError(failures, 'body');
}
