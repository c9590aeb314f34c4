import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{demo,proxy,web,scripts,e2e}/**/*.test.ts'], testTimeout: 60_000, hookTimeout: 60_000 },
});
