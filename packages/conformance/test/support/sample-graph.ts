import type { DbContext, EntityMember, EntityType, ForeignKeyMetadata, JsonMember, JsonShape, Property } from 'keelson';

type Fields = Record<string, any>;

/** Makes entities for any model from its metadata alone. A member's values differ, so that unique indexes hold. */
export class SampleGraph {
  readonly made: { type: EntityType; entity: Fields }[] = [];
  /** Relationships that have no navigation, and so are made through their keys. */
  readonly byKey: { foreignKey: ForeignKeyMetadata; dependent: Fields; principal: Fields }[] = [];
  readonly #counts = new Map<object, number>();
  readonly #links: { foreignKey: ForeignKeyMetadata; principal: Fields }[] = [];
  #count = 0;

  constructor(private readonly givesKeys: boolean) {}

  /** An entity with a principal for each relationship. One of a class that is on the way here closes a cycle. */
  entity(type: EntityType, path: readonly { type: EntityType; entity: Fields }[] = []): Fields {
    const entity = this.#instance(type.class, type.members, type);
    const here = [...path, { type, entity }];
    this.made.push({ type, entity });
    for (const foreignKey of type.foreignKeys) {
      const kinds = foreignKey.principal.concreteTypes;
      const known = here.findLast((each) => kinds.includes(each.type) && !this.#isTaken(foreignKey, each.entity));
      if (!foreignKey.isRequired && (here.length > 3 || (known && foreignKey.isUnique))) continue;
      this.#link(foreignKey, entity, known?.entity ?? this.entity(kinds[0]!, here));
    }
    for (const skip of path.length === 0 ? type.skipNavigations : []) {
      if (skip.access) entity[skip.name] = [0, 1].map(() => this.entity(skip.target.concreteTypes[0]!, here));
    }
    return entity;
  }

  value(member: Property | JsonMember): unknown {
    if (member.json) return this.#document(member.json);
    const { isArray } = member.valueType;
    const stored = isArray ? [this.#scalar(member), this.#scalar(member)] : this.#scalar(member);
    return member.converter ? member.converter.fromDatabase(stored) : stored;
  }

  #isTaken(foreignKey: ForeignKeyMetadata, principal: Fields): boolean {
    return (
      foreignKey.isUnique && this.#links.some((link) => link.foreignKey === foreignKey && link.principal === principal)
    );
  }

  #link(foreignKey: ForeignKeyMetadata, dependent: Fields, principal: Fields): void {
    const { toPrincipal, toDependent } = foreignKey;
    this.#links.push({ foreignKey, principal });
    if (toDependent?.access && (!toPrincipal?.access || this.#count % 2 === 0)) {
      principal[toDependent.name] = toDependent.isCollection
        ? [...(principal[toDependent.name] ?? []), dependent]
        : dependent;
    } else if (toPrincipal?.access) dependent[toPrincipal.name] = principal;
    else this.byKey.push({ foreignKey, dependent, principal });
  }

  #instance(Class: unknown, members: ReadonlyMap<string, EntityMember>, type: EntityType): Fields {
    const instance = new (Class as new () => Fields)();
    for (const member of members.values()) {
      if (member.access === undefined) continue;
      if (member.memberKind === 'owned')
        instance[member.name] = this.#instance(member.construction.class, member.members, type);
      else if (member.memberKind === 'property') {
        if (this.isGiven(type, member)) instance[member.access.write] = this.value(member);
      } else if (member.memberKind === 'navigation' && member.foreignKey.isOwnership && !member.isOnDependent) {
        const owned = () => this.#instance(member.target.class, member.target.members, member.target);
        instance[member.name] = member.isCollection ? [owned(), owned()] : owned();
      }
    }
    return instance;
  }

  /** Whether a user would set it: it is neither generated, nor a foreign key, nor the discriminator. */
  isGiven(type: EntityType, property: Property): boolean {
    if (property === type.discriminator || type.foreignKeys.some((key) => key.properties.includes(property)))
      return false;
    if (property.valueGenerated === 'never') return true;
    return (
      this.givesKeys && property.identity !== 'always' && type.keys.some((key) => key.properties.includes(property))
    );
  }

  #document({ construction, members, isCollection }: JsonShape): unknown {
    const one = () =>
      Object.assign(
        new (construction.class as new () => Fields)(),
        Object.fromEntries(members.map((m) => [m.name, this.value(m)])),
      );
    return isCollection ? [one(), one()] : one();
  }

  #scalar(member: Property | JsonMember): unknown {
    const n = (this.#counts.get(member) ?? 100 + this.#count) + 1;
    this.#counts.set(member, n);
    this.#count++;
    const { kind, allowedValues } = member.valueType;
    if (allowedValues) return allowedValues[n % allowedValues.length];
    if (kind === 'string' && /^json/.test((member as Property).storeType)) return `[${n}]`;
    const length =
      member.maxLength ?? Number(/char\w*(?: varying)?\((\d+)/.exec((member as Property).storeType)?.[1] ?? 12);
    const day = new Date(Date.UTC(2020, 0, n));
    const { scale = 2, precision = 9 } = member as Property;
    const decimal = `${n % 10 ** Math.min(precision - scale, 6)}${scale > 0 ? `.${'5'.padStart(scale, '2')}` : ''}`;
    const samples = {
      string: n.toString(36).padStart(Math.min(length, 12), 'é').slice(-length),
      integer: n,
      double: n + 0.5,
      numeric: Number(decimal),
      bigint: 9007199254740993n + BigInt(n),
      boolean: n % 2 === 0,
      timestamp: day,
      bytes: new Uint8Array([n % 256, 0, n >> 8]),
      decimal,
      uuid: `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`,
      dateOnly: day.toISOString().slice(0, 10),
      json: { n, list: [null, 'x'] },
    };
    return samples[kind];
  }
}

/** The classes whose entities can be added through a context. */
export function savedTypes(db: DbContext): EntityType[] {
  return db.model.entityTypes.filter(
    (type) => type.class && type.primaryKey && !type.ownership && !type.isAbstract && !type.table?.isView,
  );
}
