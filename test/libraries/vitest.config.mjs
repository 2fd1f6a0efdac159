import { join } from 'node:path';

const src = join(import.meta.dirname, '../../src');

export default {
  resolve: { alias: [{ find: /^typeorm-guarded/, replacement: src }] },
  test: { include: ['test/libraries/*.vitest.ts'], cache: false, hookTimeout: 60_000, testTimeout: 60_000 },
};
