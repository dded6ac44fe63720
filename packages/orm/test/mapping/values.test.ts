import { describeValues } from '../support/value-suite';

describeValues();
