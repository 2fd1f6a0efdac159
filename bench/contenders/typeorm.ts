import { randomUUID } from 'node:crypto';
import { type DataSource, In } from 'typeorm';
import type { Contender, KeyedContact, LoadedContact } from '../data';
import { newItem, plainContact } from '../plain-model';

const relations = { addresses: true, phones: true, emails: true };

export function plainTypeOrm(source: DataSource): Contender[] {
  const contacts = source.getRepository(plainContact);

  const creating = (chunk: number) => async (list: readonly KeyedContact[]) => {
    const entities = list.map(({ addresses, phones, emails }) => ({
      id: randomUUID(),
      addresses: addresses.map(newItem),
      phones: phones.map(newItem),
      emails: emails.map(newItem),
    }));
    await contacts.save(entities, { chunk, reload: false });
    return entities.map(({ id }) => id);
  };

  const loading = (relationLoadStrategy: 'join' | 'query'): Contender => {
    // find, not findOne, which spends a second query on paging.
    const find = (ids: readonly string[]) =>
      contacts.find({ where: { id: In(ids) }, relations, relationLoadStrategy });
    return {
      library: 'TypeORM',
      setting: relationLoadStrategy,
      loadOne: async (id) => (await find([id]))[0] as unknown as LoadedContact,
      // The query strategy pairs rows with owners in quadratic time, and takes many seconds for 1,000 contacts.
      loadMany: relationLoadStrategy === 'join' ? (find as unknown as Contender['loadMany']) : undefined,
      async addPrimary(id, address) {
        const [contact] = await find([id]);
        for (const other of contact.addresses) other.isPrimary = false;
        contact.addresses.push({ ...newItem(address, contact.addresses.length), isPrimary: true });
        contact.version++;
        await contacts.save(contact, { reload: false });
      },
    };
  };

  return [
    loading('join'),
    loading('query'),
    ...[25, 100].map((chunk) => ({ library: 'TypeORM', setting: `chunk ${chunk}`, create: creating(chunk) })),
  ];
}
