import { ReflectedMarina } from './reflected-marina.js';
import { voyage } from './voyage.js';

void voyage(ReflectedMarina, process.env.DATABASE_URL).then(() => console.log('sailed'));
