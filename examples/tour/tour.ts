import { aggregates, type GuardedDataSource } from '../../src';
import { count } from '../../src/cli/output';
import { type Address, type ContactInfo, Customer } from '../../src/contacts';
import { importContacts } from '../../src/csv';

const heading = (text: string): void => console.log(`\n${text}`);
const say = (text: string): void => console.log(`  ${text}`);

function showAddresses({ addresses }: ContactInfo): void {
  for (const { isPrimary, line1, city } of addresses)
    say(`${isPrimary ? '*' : '-'} ${[line1, city].filter(Boolean).join(', ')}`);
}

async function showRefusal(attempt: () => unknown): Promise<void> {
  try {
    await attempt();
  } catch (error) {
    return say(String(error));
  }
  throw new Error('That should have been refused.');
}

export async function tour(source: GuardedDataSource, file: string): Promise<void> {
  const customers = aggregates(Customer, source);

  heading('1. Import through the domain methods, and read it all back');
  const report = await importContacts(source, file);
  say(
    `${count(report.read, 'row')}: ${report.stored} stored, ${report.merged} merged, ${report.rejected} rejected; ${count(report.repeatedValues, 'repeated value')} merged`,
  );
  for (const { line, reason } of report.rejections.slice(0, 5)) say(`line ${line}: ${reason}`);
  const totals = { customers: 0, addresses: 0, phones: 0, emails: 0 };
  const cities = new Map<string, number>();
  let [filled, withOnePrimary] = [0, 0];
  for await (const { contactInfo } of customers.iterate()) {
    totals.customers++;
    for (const name of ['addresses', 'phones', 'emails'] as const) {
      const items = contactInfo[name];
      totals[name] += items.length;
      filled += Number(items.length > 0);
      withOnePrimary += Number(items.filter((item) => item.isPrimary).length === 1);
    }
    for (const city of new Set(contactInfo.addresses.map((address) => address.city))) {
      if (city) cities.set(city, (cities.get(city) ?? 0) + 1);
    }
  }
  say(
    [
      count(totals.customers, 'customer'),
      count(totals.addresses, 'address', 'addresses'),
      count(totals.phones, 'phone'),
      count(totals.emails, 'email'),
    ].join(', '),
  );
  say(`Non-empty collections with exactly one primary: ${withOnePrimary} of ${filled}`);

  const order = { name: 'ASC' } as const;
  const customer =
    (await customers.findOne({ where: { contactInfo: { addresses: { some: {} } } }, order })) ??
    (await customers.findOne({ order }));
  if (!customer) return;
  const contact = customer.contactInfo;
  const staleCopy = await customers.get(customer.id);

  heading(`2. A new primary demotes the old one (${customer.name})`);
  showAddresses(contact);
  contact.addAddress({ line1: '12 Harbour St.', city: 'Exampleton', isPrimary: true });
  await customers.save(customer);
  say('after addAddress({ …, isPrimary: true }), save and reload:');
  showAddresses((await customers.get(customer.id)).contactInfo);

  heading('3. A duplicate is refused, however it is spelt');
  await showRefusal(() => contact.addAddress({ line1: '12  harbour st', city: 'EXAMPLETON' }));

  heading('4. A cast does not get round the getter');
  await showRefusal(() => (contact.addresses as Address[]).push(contact.addresses[0]));

  heading('5. A stale save is refused');
  staleCopy.contactInfo.addAddress({ line1: '3 Late Lane' });
  await showRefusal(() => customers.save(staleCopy));

  const [city] = [...cities].sort(([a, m], [b, n]) => n - m || a.localeCompare(b))[0] ?? ['Exampleton'];
  const where = { contactInfo: { addresses: { some: { city } } } };
  heading(
    `6. A query through the protected collection: ${count(await customers.count({ where }), 'customer')} in ${city}`,
  );
  for (const { name, organization } of await customers.find({ where, order, take: 10 })) {
    say(organization ? `${name}, ${organization}` : name);
  }
}
