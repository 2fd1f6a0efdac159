import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { DataSourceOptions, EntityManager, QueryRunner, ReplicationMode } from 'typeorm';
import { aggregates, GuardedDataSource, ReadOnlyError } from 'typeorm-guarded';
import {
  type Address,
  type AddressInput,
  ContactInfo,
  Customer,
  type CustomerInput,
} from 'typeorm-guarded/contacts';
import { assertHas } from '../shared/checks';
import { connected, ORDERS, testInPlace } from '../shared/database';
import { Order, skus } from '../shared/models';

test('a subclass of ContactInfo overrides methods and uses the protected fields', () => {
  class UkContact extends ContactInfo {
    override addAddress(address: AddressInput): Address {
      return super.addAddress({ country: 'GB', ...address });
    }

    forget(): void {
      this.collection((contact) => contact._addresses).clear();
      this.collection((contact) => contact._phones).clear();
      this.collection((contact) => contact._emails).clear();
    }
  }
  const contact = new UkContact();
  contact.addAddress({ city: 'Leeds' });
  contact.addPhone({ number: '123' });
  contact.addEmail({ address: 'ada@example.com' });
  assertHas(contact.primaryAddress, { city: 'Leeds', country: 'GB' });
  contact.forget();
  assertHas(contact, { addresses: [], phones: [], emails: [] });
});

test('a subclass of Customer starts from the protected initialize', () => {
  class Member extends Customer {
    static join(input: CustomerInput): Member {
      return new Member().initialize(input);
    }
  }
  const member = Member.join({ name: 'Ada' });
  member.contactInfo.addEmail({ address: 'ada@example.com' });
  assertHas(member, { name: 'Ada', contactInfo: { emails: [{ isPrimary: true }] } });
});

testInPlace('a subclass of GuardedDataSource is still guarded', async ({ url }) => {
  const calls = new Set<string>();
  class TracedDataSource extends GuardedDataSource {
    constructor(options: DataSourceOptions) {
      super({ ...options, logging: false });
    }

    protected override async buildMetadatas(): Promise<void> {
      await super.buildMetadatas();
      calls.add('metadata');
    }

    override createEntityManager(runner?: QueryRunner): EntityManager {
      calls.add('manager');
      return super.createEntityManager(runner);
    }

    override createQueryRunner(mode?: ReplicationMode): QueryRunner {
      calls.add('runner');
      return super.createQueryRunner(mode);
    }
  }
  const source = new TracedDataSource({ type: 'postgres', url, uuidExtension: 'pgcrypto', ...ORDERS });
  await connected(source, async () => {
    const runner = source.createQueryRunner('master');
    await aggregates(Order, runner.manager).save(Order.of('Ada', 'a'));
    await runner.release();
    await assert.rejects(async () => source.createEntityManager().delete(Order, 1), ReadOnlyError);
    assert.equal(skus(await aggregates(Order, source).get(1)), 'a*');
    assert.deepEqual([...calls].sort(), ['manager', 'metadata', 'runner']);
  });
});
