import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Linter } from 'eslint';
import guarded from 'typeorm-guarded/eslint';
import { parser } from 'typescript-eslint';

const OWNED = '@OwnsMany(() => Line, (line) => line.order) protected _lines?: Line[];';

function reported(members: string, config: Linter.Config = guarded.configs.recommended): (string | null)[] {
  return new Linter()
    .verify(`@Entity() class Order { ${members} }`, [{ languageOptions: { parser } }, config], 'order.ts')
    .map(({ ruleId }) => ruleId);
}

test("the manual's entity passes", () => {
  const members = `${OWNED}
    get lines(): readonly Line[] { return this.collection((order) => order._lines).items; }
    addLine(sku: string): Line { return this.collection((order) => order._lines).add({ sku }); }
    @OneToMany(() => Payment, (payment) => payment.order) readonly payments!: readonly Payment[];`;
  assert.deepEqual(reported(members), []);
});

for (const [rule, members] of [
  ['no-public-relation', '@OneToMany(() => Line, (line) => line.order) lines!: Line[];'],
  ['no-public-relation', '@ManyToMany(() => Tag) tags!: Tag[];'],
  ['guarded-field', '@OwnsMany(() => Line, (line) => line.order) _lines?: Line[];'],
  ['guarded-field', OWNED.replace(';', ' = [];')],
  ['guarded-field', `${OWNED} drop() { this._lines.pop(); }`],
  ['no-leaky-accessor', `${OWNED} get lines() { return this._lines; }`],
  ['no-leaky-accessor', `${OWNED} lines() { return this.collection((order) => order._lines); }`],
]) {
  test(`${rule} reports ${members}`, () => {
    assert.deepEqual(reported(members), [`typeorm-guarded/${rule}`]);
  });
}

test('one rule can be switched on under a name of its own', () => {
  const config: Linter.Config = {
    files: ['**/*.ts'],
    plugins: { mine: guarded },
    rules: { 'mine/no-public-relation': 'warn' },
  };
  assert.deepEqual(reported('@ManyToMany(() => Tag) tags!: Tag[];', config), ['mine/no-public-relation']);
});
