import {
  aggregates,
  ConflictError,
  NotLoadedError,
  ReadOnlyError,
  UsageError,
  withoutGuards,
} from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { Member, Role } from '../../../examples/models/member';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { testFrom } from '../../support/versions';
import { refusalOf, rejectionOf } from '../../support/violations';

const db = useDatabase([Member, Role]);
const members = () => aggregates(Member, db.source);
const names = ({ roles }) => roles.map(({ name }) => name).join(' ');
const stored = async ({ id }) => names(await members().get(id));
const newRoles = (...list) => db.source.manager.save(list.map((name) => Object.assign(new Role(), { name })));

async function memberWith(count) {
  const [member, roles] = [new Member(), await newRoles('a', 'b', 'c', 'd')];
  for (const role of roles.slice(0, count)) member.grant(role);
  return [await members().save(member), ...roles] as [Member, ...Role[]];
}

test('the junction table is the one that the plain relation has', async () => {
  await memberWith(1);
  expect(Object.keys((await db.sql('SELECT * FROM member_roles_role'))[0])).toEqual(['memberId', 'roleId']);
});

test('the array is frozen, and the linked entities stay writable and unsaved', async () => {
  const [member, a] = await memberWith(2);
  expect(() => (member.roles as Role[]).pop()).toThrow(TypeError);
  expect(() => Object.assign(member, { roles: [] })).toThrow(ReadOnlyError);
  expect(() => handle(member, '_roles').update(a, { name: 'z' })).toThrow(UsageError);
  a.name = 'changed';
  expect(member.roles[0]).toBe(a);
  expect(await db.statements(() => members().save(member))).toEqual([]);
  expect(await stored(member)).toBe('a b');
});

test('only changed links are written, the version rises, and the events list them', async () => {
  const [{ id }, a, b, c] = await memberWith(2);
  let member;
  expect(await db.statements(async () => (member = await members().get(id)))).toHaveLength(1);
  member.revoke(b);
  member.grant(b);
  expect(await db.statements(() => members().save(member))).toEqual([]);

  const events = [];
  const stop = db.source.afterCommit((change) => events.push(change));
  handle(member, '_roles').replace([{ id: b.id }, c]);
  expect(await db.writes(() => db.source.manager.save(member))).toEqual([
    'UPDATE member',
    'DELETE member_roles_role',
    'INSERT member_roles_role',
  ]);
  expect([names(member), await stored(member), member.version]).toEqual(['b c', 'b c', 2]);
  await members().remove(member);
  stop();

  const link = (role) => ({ entity: 'Role', id: role.id, link: true, collection: 'roles', ownerId: id });
  expect(events).toMatchObject([
    { added: [link(c)], changed: [], removed: [link(a)] },
    { removed: [{ entity: 'Member' }, link(b), link(c)] },
  ]);
  expect(await db.source.manager.countBy(Role, [{ id: b.id }, { id: c.id }])).toBe(2);
});

test('a stale copy conflicts, and a rollback or a discard restores the links', async () => {
  const [member, a, b] = await memberWith(1);
  const stale = await members().get(member.id);
  member.grant(b);
  const failing = db.source.transaction((manager) =>
    manager.save(member).then(() => Promise.reject(new Error('undo'))),
  );
  await expect(failing).rejects.toThrow('undo');
  expect([member.version, await stored(member)]).toEqual([1, 'a']);
  await members().save(member);
  member.revoke(a);
  member.discardChanges();
  expect([names(member), await stored(member)]).toEqual(['a b', 'a b']);
  stale.grant(b);
  await expect(members().save(stale)).rejects.toThrow(ConflictError);
});

test('the rules hold in memory and against SQL, and audit knows them', async () => {
  const [member, a, b, c, d] = await memberWith(3);
  expect(refusalOf(() => member.grant(d))).toEqual(['max-size roles']);
  member.revoke(c);
  expect(member.check(() => member.grant({ ...a }))).toEqual([
    { rule: 'unique', path: 'roles[2]', message: 'is a duplicate of roles[0]' },
  ]);
  expect(refusalOf(() => handle(member, '_roles').replace([b, b]))).toEqual(['unique roles[1]']);
  expect(refusalOf(() => handle(member, '_roles').clear())).toEqual(['min-size roles']);
  expect(await rejectionOf(members().save(new Member()))).toEqual(['min-size roles']);

  const overfill = `INSERT INTO member_roles_role VALUES (${member.id}, ${d.id})`;
  expect(await rejectionOf(db.sql(overfill))).toEqual(['max-size roles']);
  expect(
    await rejectionOf(db.sql('DELETE FROM member_roles_role WHERE "memberId" = $1', [member.id])),
  ).toEqual(['min-size roles']);
  expect((await db.source.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  expect((await audit(db.source)).clean).toBe(true);

  await db.sql(`ALTER TABLE member_roles_role DISABLE TRIGGER USER; ${overfill}`);
  const { findings, missing } = await audit(db.source);
  await db.sql('ALTER TABLE member_roles_role ENABLE TRIGGER USER');
  expect(findings).toMatchObject([{ rule: 'max-size', path: 'roles', ids: [member.id] }]);
  expect(missing).toContainEqual(expect.objectContaining({ table: 'member_roles_role', disabled: true }));
});

test('an unsaved or deleted entity cannot be linked', async () => {
  const [member, , b, c] = await memberWith(1);
  expect(refusalOf(() => member.grant(new Role()))).toEqual(['reference roles[1]']);
  expect(refusalOf(() => member.grant(new Member() as never))).toEqual(['input roles[1]']);
  await db.source.manager.remove(b);
  expect(refusalOf(() => member.grant(b))).toEqual(['reference roles[1]']);
  await db.source.manager.delete(Role, c.id);
  for (const role of [c, { id: 'x' }]) {
    member.grant(role as Role);
    expect(await rejectionOf(members().save(member))).toEqual(['reference roles']);
    member.discardChanges();
  }
});

test('the other side can read the links and save itself, but cannot change them', async () => {
  const [member, a, b, c] = await memberWith(2);
  const { manager } = db.source;
  const withMembers = ({ id }) =>
    manager.findOneOrFail(Role, { where: { id }, relations: { members: true } });
  const role = await withMembers(a);
  expect(role.members.map(({ id }) => id)).toEqual([member.id]);
  await manager.save(Object.assign(role, { name: 'A' }));

  const relation = (type, name) => manager.createQueryBuilder().relation(type, name);
  const attempts = [
    () => manager.save(Object.assign(role, { members: [] })),
    async () => manager.save(Object.assign(await withMembers(c), { members: [member] })),
    () => relation(Role, 'members').of(c).add(member),
    () => relation(Member, 'roles').of(member).remove(a),
    async () => manager.remove(await withMembers(b)),
  ];
  for (const attempt of attempts) await expect(attempt()).rejects.toThrow('The links of Member.roles');
  expect(await rejectionOf(manager.delete(Role, { name: 'b' }))).toEqual(['in-use']);
  expect(
    await rejectionOf(
      manager.createQueryBuilder().delete().from(Role).where('role.id = :id', b).returning('*').execute(),
    ),
  ).toEqual(['in-use']);
  expect(await stored(member)).toBe('A b');

  await withoutGuards(db.source, (unguarded) => unguarded.delete(Role, b.id));
  expect(await stored(member)).toBe('A');
});

test('an entity that is being linked cannot be deleted meanwhile', async () => {
  const [member, , b] = await memberWith(1);
  const WAITING = 'SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = $1';
  let deletion;
  member.grant(b);
  await db.source.transaction(async (manager) => {
    await manager.save(member);
    deletion = rejectionOf(db.source.manager.delete(Role, b.id));
    while ((await db.sql(WAITING, ['Lock'])).length === 0);
  });
  expect([await deletion, await stored(member)]).toEqual([['in-use'], 'a b']);
});

testFrom('typeorm', '1.0.0')('clearing a table does not take the links along', async () => {
  const [member] = await memberWith(1);
  const manager: any = db.source.manager;
  for (const target of [Role, 'member_roles_role'])
    await expect(manager.clear(target, { cascade: true })).rejects.toThrow('The links of Member.roles');
  expect(await stored(member)).toBe('a');
});

test('filters, JSON and copies know the links', async () => {
  const [[member, a], [only]] = [await memberWith(2), await newRoles('only')];
  await members().modify(member.id, (copy) => copy.grant(only));
  const [found, ...others] = await members().find({ where: { roles: { some: { name: 'only' } } } });
  expect([others, JSON.parse(JSON.stringify(found)).roles[0]]).toEqual([[], { id: a.id, name: 'a' }]);
  expect(await db.source.manager.countBy(Member, { roles: { name: 'only' } })).toBe(1);
  const clone = found.clone();
  expect(clone.roles[0]).toBe(found.roles[0]);
  expect(await stored(await members().save(clone))).toBe('a b only');
});

test('links that TypeORM has loaded can be changed, unless they are missing or loaded in part', async () => {
  const [{ id }, a, , c] = await memberWith(2);
  const { manager } = db.source;
  const builder = () => manager.createQueryBuilder(Member, 'm').where({ id });
  const bare = await builder().getOneOrFail();
  expect(() => bare.grant(c)).toThrow(NotLoadedError);
  expect(() => Object.assign(bare, { _roles: [c] })).toThrow(UsageError);
  expect(names(await members().load(bare, 'roles'))).toBe('a b');

  const part = await builder().innerJoinAndSelect('m.roles', 'r', "r.name = 'a'").getOneOrFail();
  part.grant(c);
  await expect(members().save(part)).rejects.toThrow(NotLoadedError);

  const joined = await manager.findOneByOrFail(Member, { id });
  joined.grant(c);
  await manager.save(joined);
  const queried = await manager.findOneOrFail(Member, {
    where: { id },
    relations: { roles: true },
    relationLoadStrategy: 'query',
  });
  queried.revoke(a);
  expect(await stored(await manager.save(queried))).toBe('b c');
});
