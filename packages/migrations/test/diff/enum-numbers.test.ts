import { Column, DbContext } from 'keelson';
import { diffModels, formatSnapshot, hasChanges, parseSnapshot, storedModelOf } from '../../src';

/** The model with this enum, as it comes back from its snapshot. */
function snapshotWith(members: Record<string, number>, columnName = 'tier') {
  class Member {
    @Column() id!: number;
    @Column(columnName, { enum: members }) tier!: number;
  }
  class Club extends DbContext {
    members = this.set(Member);
  }
  return parseSnapshot(formatSnapshot({ ...storedModelOf(new Club().model), parents: [] }), 'snapshot.json');
}

const before = snapshotWith({ Basic: 0, Gold: 1 });

describe('a numeric enum', () => {
  test.each(['tier', 'renamed'])('that is renumbered is a loss, in the column %s', (columnName) => {
    const { losses } = diffModels(before, snapshotWith({ Basic: 0, Silver: 1, Gold: 2 }, columnName));
    expect(losses).toEqual([expect.stringContaining(`members.${columnName} is renumbered (Gold from 1 to 2)`)]);
  });

  test('records a member that is added at the end', () => {
    expect(diffModels(before, snapshotWith({ Basic: 0, Gold: 1, Platinum: 2 }))).toMatchObject({
      up: [],
      losses: [],
      notes: ['Platinum is a new enum member in members.tier.'],
    });
  });

  test('has not changed when only the order of its members has', () => {
    expect(hasChanges(diffModels(before, snapshotWith({ Gold: 1, Basic: 0 })))).toBe(false);
  });
});
