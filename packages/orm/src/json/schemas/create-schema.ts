import type { EntityType } from '@keelson/model';
import { ConfigurationError } from '@keelson/postgres';
import type { Fields } from '../../mapping/member-access';
import { BodyIssues } from '../bodies/body-issues';
import { type BodyOptions, checkBodyOptions } from '../bodies/body-options';
import { describeBody } from '../bodies/describe-body';
import type { Draft, Link } from '../bodies/draft';
import { BodyReader } from '../bodies/read-body';
import { isObject } from '../bodies/read-keys';
import { jsonSchemaOf } from './json-schema';
import type { BodySchema, SchemaResult } from './standard-schema';

/** The schema holds on to nothing but the model, so it outlives the context that made it. */
export function createSchema<Input, Output>(type: EntityType, options: BodyOptions): BodySchema<Input, Output> {
  checkBodyOptions('schema', options);
  const purpose = options.for;
  if (purpose === undefined) throw new ConfigurationError("schema() needs for: 'create' or for: 'update'.");
  const shapes = describeBody(type, options);

  const validate = (body: unknown): SchemaResult<Output> => {
    const issues = new BodyIssues(type.name, options);
    const reader = new BodyReader(issues, purpose);
    const draft = issues.withinLimits(() => {
      if (!isObject(body)) return issues.add(type.name, [], 'value', 'The body must be an object.');
      issues.countObjects(1);
      const key = reader.keyOf(shapes, body, []);
      return reader.read(shapes, body, {
        path: [],
        parent: undefined,
        foreignKey: undefined,
        stored: undefined,
        key,
        isNew: purpose === 'create',
      });
    });
    if (draft && issues.list.length === 0) return { value: outputOf(draft) as Output };
    return { issues: issues.list.map(({ message, path }) => ({ message, path })) };
  };
  const jsonSchema: BodySchema<Input, Output>['~standard']['jsonSchema'] = {
    input: ({ target }) => jsonSchemaOf(shapes, { target, purpose, side: 'input' }),
    output: ({ target }) => jsonSchemaOf(shapes, { target, purpose, side: 'output' }),
  };
  return { '~standard': { version: 1, vendor: 'keelson', validate, jsonSchema } };
}

function outputOf({ values, nested, links }: Draft): Fields {
  const output: Fields = {};
  const keyOf = ({ key }: Link): Fields => Object.fromEntries([...key].map(([part, value]) => [part.name, value]));
  for (const [{ member }, value] of values) output[member.name] = value;
  for (const [field, items] of nested) output[field.member.name] = oneOrMany(field, items.map(outputOf));
  for (const [field, items] of links) output[field.member.name] = oneOrMany(field, items.map(keyOf));
  return output;
}

function oneOrMany({ isCollection }: { readonly isCollection: boolean }, items: Fields[]): unknown {
  return isCollection ? items : (items[0] ?? null);
}
