import { reflect } from '../../cli/src/reflect';
import { CASES_FOLDER } from './support/cases';

test('the checked-in types of the cases are up to date', async () => {
  const result = await reflect({ files: ['*.ts'], out: 'model.types.ts', cwd: CASES_FOLDER, check: true });
  expect(result.changed).toBe(false);
});
