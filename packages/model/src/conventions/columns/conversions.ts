import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { javaScriptTypeOf } from '../../member-types/column-types';
import { type Conversion, type EnumObject, readScalarType } from '../../member-types/scalar-type';
import { parseStoreType } from '../../member-types/store-type';
import type { ValueConverter, ValueKind } from '../../metadata/value-type';
import { at, type Claim } from '../../precedence/claim';
import { describeType } from './value-kind';

/** What a member is stored as, once it has been through a converter. */
export interface Converted {
  readonly kind: ValueKind;
  readonly isArray: boolean;
  readonly converter: ValueConverter | undefined;
  readonly allowedValues?: readonly (string | number)[];
  readonly enumMembers?: EnumObject;
  readonly columnType?: string;
}

/** Reads `hasConversion`. `undefined` when it is not valid, which is reported. */
export function readConversion(
  model: ModelDraft,
  member: MemberDraft,
  { value, origin }: Claim,
): Converted | undefined {
  const refuse = (problem: string): undefined =>
    model.report(`The conversion of ${member.displayName}${at(origin)} ${problem}`);
  if (typeof value === 'object' && !Array.isArray(value)) {
    const conversion = value as Conversion;
    if (typeof conversion?.toDatabase !== 'function' || typeof conversion.fromDatabase !== 'function') {
      return refuse('needs the functions toDatabase and fromDatabase.');
    }
    const columnType = member.settings.get('columnType');
    const stored = readScalarType(conversion.type ?? columnType);
    if (!stored) return refuse("does not say what it stores. Add a `type`, such as String or 'decimal'.");
    return { kind: stored.kind, isArray: stored.array, converter: conversion, columnType: stored.columnType };
  }

  const { kind, array, enum: values } = member.declared;
  const isArray = array === true;
  const stored = readScalarType(value)?.kind;
  if (stored === 'string' && values) return enumAsText(values.members, isArray, true);
  if (stored === 'string' && kind === 'integer' && member.shape && !member.type.shape?.isReflected) {
    return refuse(
      'cannot tell an enum from a number. Give the enum with @Column({ enum }) or hasEnum, or use reflected types.',
    );
  }
  if (stored && kind && javaScriptTypeOf(stored) === javaScriptTypeOf(kind))
    return { kind: stored, isArray, converter: undefined };
  const converter = BUILT_IN.get(`${kind}>${stored}`);
  if (stored && converter) return { kind: stored, isArray, converter: isArray ? forEach(converter) : converter };
  return refuse(`from ${describeType(member)} to ${stored} is not built in. Give { toDatabase, fromDatabase, type }.`);
}

/** An enum stored as text: by its members' names, or else by its string values. */
export function enumAsText(members: EnumObject, isArray: boolean, byName: boolean): Converted {
  const labels = new Map<unknown, string>();
  const values = new Map<unknown, unknown>();
  for (const [name, value] of Object.entries(members)) {
    const label = byName || typeof value === 'number' ? name : value;
    if (!labels.has(value)) labels.set(value, label);
    values.set(label, value);
  }
  const allowedValues = [...labels.values()];
  const enumMembers = Object.fromEntries(
    Object.entries(members).map(([name, value]) => [name, labels.get(value) as string]),
  );
  if ([...values].every(([label, value]) => label === value))
    return { kind: 'string', isArray, converter: undefined, allowedValues, enumMembers };
  const converter = { toDatabase: lookUp(labels), fromDatabase: lookUp(values) };
  return { kind: 'string', isArray, converter: isArray ? forEach(converter) : converter, allowedValues, enumMembers };
}

function lookUp(table: ReadonlyMap<unknown, unknown>): (value: unknown) => unknown {
  return (value) => (table.has(value) ? table.get(value) : refuseValue('a member of the enum'));
}

// Codecs catch this, and name the member.
function refuseValue(expected: string): never {
  throw new RangeError(`The value is not ${expected}.`);
}

function forEach({ toDatabase, fromDatabase }: ValueConverter): ValueConverter {
  const each = (convert: (value: unknown) => unknown) => (list: unknown) =>
    (list as unknown[]).map((value) => (value === null || value === undefined ? value : convert(value)));
  return { toDatabase: each(toDatabase), fromDatabase: each(fromDatabase) };
}

const exactNumber = (value: unknown): number =>
  String(Number(value)) === String(value) ? Number(value) : refuseValue('exactly a number');

const BUILT_IN = new Map<string, ValueConverter>([
  ['integer>string', { toDatabase: String, fromDatabase: exactNumber }],
  ['double>string', { toDatabase: String, fromDatabase: exactNumber }],
  ['bigint>string', { toDatabase: String, fromDatabase: (value) => BigInt(value as string) }],
  ['integer>bigint', { toDatabase: (value) => BigInt(value as number), fromDatabase: exactNumber }],
  [
    'boolean>integer',
    {
      toDatabase: Number,
      fromDatabase: lookUp(
        new Map([
          [0, false],
          [1, true],
        ]),
      ),
    },
  ],
]);

/** Whether a column type holds text, as an enum's names need. */
export function holdsText(columnType: string | undefined): boolean {
  return columnType !== undefined && parseStoreType(columnType).kind === 'string';
}
