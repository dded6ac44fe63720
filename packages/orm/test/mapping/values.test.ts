import { describeKeptRows } from '../support/row-suite';
import { describeValues } from '../support/value-suite';

describe('values', describeValues);
describe('kept rows', describeKeptRows);
