import { defineConfig } from 'keelson';

export default defineConfig({ context: 'src/marina.ts', migrations: 'migrations' });
