import type { ESLint, Linter } from 'eslint';
import { guardedField } from './guarded-field';
import { noLeakyAccessor } from './no-leaky-accessor';
import { noPublicRelation } from './no-public-relation';

const rules = {
  'no-public-relation': noPublicRelation,
  'guarded-field': guardedField,
  'no-leaky-accessor': noLeakyAccessor,
};

const recommended: Linter.Config = {
  name: 'typeorm-guarded/recommended',
  files: ['**/*.ts', '**/*.cts', '**/*.mts'],
  rules: Object.fromEntries(Object.keys(rules).map((name) => [`typeorm-guarded/${name}`, 'error'])),
};

/** The ESLint plugin. Put `configs.recommended` in a flat config, after one that sets a TypeScript parser. */
const plugin: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: 'typeorm-guarded' },
  rules,
  configs: { recommended },
};
recommended.plugins = { 'typeorm-guarded': plugin };

export = plugin;
