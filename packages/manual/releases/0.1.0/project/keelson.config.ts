import { defineConfig } from 'keelson';

export default defineConfig({
  context: 'src/harbour.ts',
  migrations: 'migrations',
  types: { files: ['src/entities.ts'], out: 'src/model.types.ts' },
});
