import { testExamples } from './support/examples';
import { pages } from './support/pages';

testExamples(pages);
