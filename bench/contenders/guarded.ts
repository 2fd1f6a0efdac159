import { aggregates, type GuardedDataSource } from '../../src';
import { ContactInfo } from '../../src/contacts';
import { In } from 'typeorm';
import type { Contender, KeyedContact, LoadedContact } from '../data';

export function build({ addresses, phones, emails }: KeyedContact): ContactInfo {
  const contact = ContactInfo.create();
  for (const { input } of addresses) contact.addAddress(input);
  for (const { input } of phones) contact.addPhone(input);
  for (const { input } of emails) contact.addEmail(input);
  return contact;
}

export function guarded(source: GuardedDataSource, library = 'typeorm-guarded'): Contender {
  const contacts = aggregates(ContactInfo, source);
  return {
    library,
    setting: 'aggregates()',
    loadOne: (id) => contacts.get(id) as Promise<LoadedContact>,
    loadMany: (ids) => contacts.find({ where: { id: In(ids) } }) as Promise<LoadedContact[]>,
    async addPrimary(id, { input }) {
      await contacts.modify(id, (contact) => contact.addAddress({ ...input, isPrimary: true }));
    },
    create: async (list) => (await contacts.save(list.map(build))).map(({ id }) => id),
  };
}

/** The same entities, through TypeORM's own methods. */
export function guardedThroughTypeOrm(
  { manager }: GuardedDataSource,
  relationLoadStrategy: 'join' | 'query',
): Contender {
  // The same call as for the plain entities. findOne would spend a second query on paging.
  const find = (ids: readonly string[]) =>
    manager.find(ContactInfo, { where: { id: In(ids) }, relationLoadStrategy });
  const load = async (id: string) => (await find([id]))[0];
  return {
    library: 'ours via TypeORM',
    setting: relationLoadStrategy,
    loadOne: (id) => load(id) as Promise<LoadedContact>,
    loadMany: relationLoadStrategy === 'join' ? (ids) => find(ids) as Promise<LoadedContact[]> : undefined,
    async addPrimary(id, { input }) {
      const contact = await load(id);
      contact.addAddress({ ...input, isPrimary: true });
      await manager.save(contact);
    },
    create:
      relationLoadStrategy === 'join'
        ? async (list) => (await manager.save(list.map(build))).map(({ id }) => id)
        : undefined,
  };
}
