import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';
import plugin from 'typeorm-guarded/eslint';

const lint = (members) =>
  new Linter().verify(
    `@Entity() class Order { ${members} }`,
    [{ languageOptions: { parser } }, plugin.configs.recommended],
    'order.ts',
  );
const OWNED = '@OwnsMany(() => Line, (line) => line.order) protected _lines?: Line[];';
const PLAIN = '@OneToMany(() => Line, (line) => line.order) protected _lines: Line[];';
const LINKED = '@LinksMany(() => Role, { rules: [] }) @JoinTable() protected _roles?: Role[];';
const HANDLE = 'this.collection((order) => order._lines)';
const NAMED = `${OWNED} private get lineList() { return ${HANDLE}; }`;

test.each([
  `${OWNED} get lines(): readonly Line[] { return ${HANDLE}.items; } add(line) { return ${HANDLE}.add(line); }`,
  `${NAMED} get lines(): readonly Line[] { return this.lineList.items; }`,
  `${OWNED} get size() { return this._lines?.length; } sorted() { return [...this.lines].sort(); }`,
  `${OWNED} notes = []; note(other) { this.notes.push(1); other.lines.push(1); }`,
  `${PLAIN} get lines(): readonly Line[] { return this._lines; } add(line) { this._lines.push(line); }`,
  `${LINKED} get roles(): readonly Role[] { return this.collection((user) => user._roles).items; }`,
  '@OneToMany(() => Line) readonly lines!: readonly Line[];',
  '@ManyToMany(() => Tag) readonly tags?: ReadonlyArray<Tag> | undefined;',
  '@ManyToOne(() => Shop) shop!: Shop; @Column() codes!: string[];',
])('it accepts %s', (members) => {
  expect(lint(members)).toEqual([]);
});

test.each([
  ['@OneToMany(() => Line) lines!: Line[];', 'no-public-relation', 'protected _lines?: Item[]'],
  [
    '@orm.ManyToMany(() => Tag) public readonly tags!: Tag[];',
    'no-public-relation',
    'readonly tags: readonly Item[]',
  ],
  ['@OneToMany(() => Line) lines!: readonly Line[];', 'no-public-relation', 'readonly lines'],
  [
    '@ManyToMany(() => Tag) tags!: Tag[];',
    'no-public-relation',
    '@LinksMany(…) @JoinTable() protected _tags?',
  ],
  ['@LinksMany(() => Role) @JoinTable() roles?: Role[];', 'guarded-field', 'protected _roles?: Item[]'],
  [LINKED.replace(';', ' = [];'), 'guarded-field', '`_roles?: Item[]`'],
  [`${LINKED} revoke() { this._roles.pop(); }`, 'guarded-field', 'self._roles)'],
  [
    `${LINKED} get roles(): readonly Role[] { return this._roles; }`,
    'no-leaky-accessor',
    'self._roles).items',
  ],
  ['@OwnsMany(() => Line) readonly lines?: Line[];', 'guarded-field', 'protected _lines?: Item[]'],
  ['@OwnsMany(() => Line) protected _lines: Line[] = [];', 'guarded-field', '`_lines?: Item[]`'],
  ...[
    'this._lines = []',
    'this._lines ??= []',
    'this._lines!.push(x)',
    'this._lines?.sort()',
    '(this._lines as any)[0] = x',
    'this._lines.length--',
    'delete this._lines',
    'other._lines.pop()',
  ].map((change) => [
    `${OWNED} change(x, other) { ${change}; }`,
    'guarded-field',
    'this.collection((self) => self._lines)',
  ]),
  [
    `${OWNED} get lines(): readonly Line[] { return this._lines ?? []; }`,
    'no-leaky-accessor',
    'self._lines).items',
  ],
  [
    `${OWNED} getLines() { return this.ready ? this._lines! : []; }`,
    'no-leaky-accessor',
    'self._lines).items',
  ],
  [`${OWNED} get lines() { return ${HANDLE}; }`, 'no-leaky-accessor', 'Return its `items`'],
  [`${NAMED} get lines() { return this.lineList; }`, 'no-leaky-accessor', 'Return its `items`'],
  [`${NAMED} get lines() { return this.lineList.items as Line[]; }`, 'no-leaky-accessor', 'Drop the cast'],
  [`${OWNED} get lines() { return ${HANDLE}.items as Line[]; }`, 'no-leaky-accessor', 'Drop the cast'],
  [`${OWNED} set lines(lines) { this._lines = lines; }`, 'no-leaky-accessor', '.replace(items)'],
  [`${PLAIN} get lines(): Line[] { return this._lines; }`, 'no-leaky-accessor', 'readonly Item[]'],
  [`${PLAIN} set lines(lines) { this._lines = [...lines]; }`, 'no-leaky-accessor', '.replace(items)'],
])('it reports %s', (members, rule, advice) => {
  expect(lint(members)).toMatchObject([
    { ruleId: `typeorm-guarded/${rule}`, severity: 2, message: expect.stringContaining(advice) },
  ]);
});

test.each(['AsAggregateRoot', 'AsGuardedEntity'])(
  'it reads a class that extends %s() as any other',
  (mixin) => {
    const code = `class Order extends ${mixin}(AppEntity) { ${OWNED} get lines() { return ${HANDLE}; } }`;
    expect(
      new Linter().verify(code, [{ languageOptions: { parser } }, plugin.configs.recommended], 'order.ts'),
    ).toMatchObject([{ ruleId: 'typeorm-guarded/no-leaky-accessor' }]);
  },
);
