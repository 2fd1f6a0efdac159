import assert from 'node:assert/strict';
import { test } from 'node:test';
import 'reflect-metadata';
import { ContactInfo } from 'typeorm-guarded/contacts';

test('a subclass of ContactInfo keeps the names that it gave its own members', () => {
  class PrintedContact extends ContactInfo {
    get addressList(): string {
      return this.addresses.map(({ city }) => city).join();
    }

    get phoneList(): string {
      return this.phones.map(({ number }) => number).join();
    }

    get emailList(): string {
      return this.emails.map(({ address }) => address).join();
    }
  }
  const contact = new PrintedContact();
  contact.addAddress({ city: 'Leeds' });
  contact.addPhone({ number: '123' });
  contact.addEmail({ address: 'ada@example.com' });
  assert.deepEqual(
    [contact.addressList, contact.phoneList, contact.emailList],
    ['Leeds', '123', 'ada@example.com'],
  );
});
