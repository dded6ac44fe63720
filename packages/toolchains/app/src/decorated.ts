import { Marina } from './marina.js';
import { voyage } from './voyage.js';

void voyage(Marina, process.env.DATABASE_URL).then(() => console.log('sailed'));
