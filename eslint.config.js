const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const tseslint = require('typescript-eslint');

require('ts-node/register');
const guarded = require('./src/eslint');

/** Each folder imports only from the rows below its own. */
const LAYERS = [
  ['cli'],
  ['csv', 'audit'],
  ['orm'],
  ['entities', 'migrations'],
  ['schema'],
  ['mapping'],
  ['domain'],
];
const APART = ['eslint', 'testing'];
const FOLDERS = [...LAYERS.flat(), ...APART];

function importsOnly(folder, allowed, packages = []) {
  const barred = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+((${[...barred, 'index', 'contacts'].join('|')})(/|$)|$)|^\\.\\.$`,
      message: `src/${folder} imports only from: ${allowed.join(', ') || 'itself'}.`,
    },
    ...packages.map((name) => ({ regex: `^${name}(/|$)`, message: `src/${folder} does without ${name}.` })),
  ];
  return { files: [`src/${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

module.exports = defineConfig(
  { ignores: ['**/dist/', '**/node_modules/', 'coverage/'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: { process: 'readonly', console: 'readonly', __dirname: 'readonly' },
    },
  },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-extraneous-class': 'error',
    },
  },
  // Tests declare entities in the wrong ways on purpose.
  { ...guarded.configs.recommended, ignores: ['test/**'] },
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  ...LAYERS.flatMap((layer, index) =>
    layer.map((folder) =>
      importsOnly(folder, LAYERS.slice(index + 1).flat(), folder === 'domain' ? ['typeorm', 'pg'] : []),
    ),
  ),
  ...APART.map((folder) => importsOnly(folder, [])),
);
