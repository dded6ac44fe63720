import { acceptedCases } from './support/cases';
import { useEmptiedDatabase } from './support/emptied-database';
import { roundTrip } from './support/round-trip';
import { savedTypes } from './support/sample-graph';

const freshDatabase = useEmptiedDatabase();

test.each(acceptedCases)('$name is saved, read back, changed and deleted', async ({ Context }) => {
  const open = await freshDatabase(Context);
  expect(await roundTrip(open)).toBeGreaterThanOrEqual(savedTypes(open()).length);
});
