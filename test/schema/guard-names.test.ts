import { contextOf } from '../../src/orm/context/context';
import { guardNamed } from '../../src/schema/guard-objects';
import { useContacts } from '../support/database';

const db = useContacts();

test.each([
  ['guard_contact_email_unique_9a6de32c', 'unique emails'],
  ['guard_contact_phone_max_size_00000000_check', 'max-size phones'],
  ['guard_contact_address_one_primary_00000000', 'one-primary addresses'],
  ['guard_contact_address_min_size_00000000_check', undefined],
  ['guard_contact_address_one_primary', undefined],
  ['contact_address_pkey', undefined],
])('the constraint %s is the rule %p', (name, expected) => {
  const guard = guardNamed(contextOf(db.source.manager).guards, name);
  expect(guard && `${guard.rule?.name} ${guard.link.shape.name}`).toBe(expected);
});
