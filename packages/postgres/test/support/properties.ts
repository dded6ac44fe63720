import type { Property, ValueKind } from '@keelson/model';
import { codecFor, type Session } from '@keelson/postgres';

/** As much of a property as codecs read. */
export function property(kind: ValueKind, storeType: string, more: Partial<Property> = {}): Property {
  const valueType = { kind, isArray: storeType.endsWith('[]') };
  return { displayName: 'Boat.value', valueType, storeType, ...more } as Property;
}

/** Stores a value as a save does, and gives Postgres's text for what the column then holds. */
export async function store(session: Session, member: Property, value: unknown): Promise<string> {
  const { encode, castType } = codecFor(member);
  const { rows } = await session.execute(`select $1::${castType}::${member.storeType}`, [encode(value)]);
  return rows[0]![0]!;
}

export async function roundTrip(session: Session, member: Property, value: unknown): Promise<unknown> {
  return codecFor(member).decode(await store(session, member, value));
}

/** Reads what an SQL literal is in the property's column. */
export async function load(session: Session, member: Property, literal: string): Promise<unknown> {
  const { rows } = await session.execute(`select $1::${member.storeType}`, [literal]);
  return codecFor(member).decode(rows[0]![0]!);
}
