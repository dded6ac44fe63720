import { describeKeptRows } from '../support/row-suite';
import { describeValues } from '../support/value-suite';

jest.mock('../../src/mapping/code-generation', () => ({ canGenerateCode: false }));

describe('values', describeValues);
describe('kept rows', describeKeptRows);
