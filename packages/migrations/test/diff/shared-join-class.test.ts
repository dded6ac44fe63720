import { diffModels, hasChanges, storedModelOf } from '@keelson/migrations';
import { Key, Navigation } from '@keelson/model';
import { build } from '../../../model/test/support/build';

class Port {
  @Key() id!: number;
}

class Sailor {
  @Key() id!: number;
  @Navigation(() => [Port]) visited: Port[] = [];
  @Navigation(() => [Port]) wished: Port[] = [];
}

class Link {
  stars = 0;
}

function modelWith(...joined: ('visited' | 'wished')[]) {
  const model = build({ sailors: Sailor, ports: Port }, (m) => {
    const sailor = m.entity(Sailor).ignore('visited').ignore('wished');
    for (const name of joined) sailor.hasMany(name).withMany().usingEntity(Link).toTable(name);
  });
  return storedModelOf(model);
}

test.each(['visited', 'wished'] as const)(
  'a join class that served %s gains a second table, and keeps its first',
  (first) => {
    const both = modelWith('visited', 'wished');
    const { up, losses } = diffModels(modelWith(first), both);
    expect(losses).toEqual([]);
    expect(up.map(({ kind }) => kind).filter((kind) => !/^(createIndex|addForeignKey)$/.test(kind))).toEqual([
      'createTable',
    ]);
    expect(hasChanges(diffModels(both, modelWith('wished', 'visited')))).toBe(false);
  },
);
