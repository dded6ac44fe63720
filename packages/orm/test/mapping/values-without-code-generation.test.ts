import { describeValues } from '../support/value-suite';

jest.mock('../../src/mapping/code-generation', () => ({ canGenerateCode: false }));

describeValues();
