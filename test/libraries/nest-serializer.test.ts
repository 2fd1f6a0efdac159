import { ClassSerializerInterceptor, Controller, Get, Module, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Exclude, Expose, instanceToPlain, plainToInstance, Transform } from 'class-transformer';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, OwnsMany } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { useContacts } from '../support/database';

@Entity()
class Member extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') @Exclude() password: string = 'secret';
  @OwnsMany(() => Device, (device) => device.member) @Expose() protected _devices?: Device[];
  @OwnsMany(() => Login, (login) => login.member) @Exclude() protected _logins?: Login[];

  static make() {
    const member = new Member();
    member.collection((self) => self._devices).add({ name: 'phone', token: 'secret' });
    member.collection((self) => self._logins).add({});
    return member;
  }

  get devices(): readonly Device[] {
    return this.collection((self) => self._devices).items;
  }

  get logins(): readonly Login[] {
    return this.collection((self) => self._logins).items;
  }
}

@Entity()
class Device {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') @Transform(({ value }) => value.toUpperCase()) name!: string;
  @Column('text') @Exclude() token!: string;
  @ManyToOne(() => Member) member!: Member;
}

@Entity()
class Login {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Member) member!: Member;
}

let answer;

@Controller()
@UseInterceptors(ClassSerializerInterceptor)
class Answers {
  @Get() get() {
    return answer;
  }
}

@Module({ controllers: [Answers] })
class App {}

const db = useContacts([Member, Device, Login]);
let app;
beforeAll(async () => {
  app = await NestFactory.create(App, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
});
afterAll(() => app.close());

async function served(value) {
  answer = value;
  return (await fetch(await app.getUrl())).json();
}

test("a response has the items, and follows class-transformer's decorators on the root, the field and the item", async () => {
  const saved = await db.source.manager.save(Member.make());
  const { id } = saved;
  const roots = [
    saved,
    await aggregates(Member, db.source).get(id),
    await db.source.manager.findOneBy(Member, { id }),
  ];
  const json = { id, version: 1, devices: [{ id: saved.devices[0].id, name: 'PHONE' }] };
  expect(await served(roots)).toEqual([json, json, json]);
  expect(await served({ page: [saved] })).toEqual({ page: [json] });
});

test('a collection that is not loaded is absent', async () => {
  const { id } = await db.source.manager.save(Member.make());
  const bare = await db.source.manager.findOne(Member, { where: { id }, loadEagerRelations: false });
  expect(await served(bare)).toEqual({ id, version: 1 });
});

test('a customer is served as its JSON', async () => {
  const customer = Customer.create({ name: 'Ada' });
  customer.contactInfo.addAddress({ city: 'Leeds' });
  const customers = aggregates(Customer, db.source);
  const { id } = await customers.save(customer);
  for (const root of [customer, await customers.get(id), await db.source.manager.findOneBy(Customer, { id })])
    expect(await served(root)).toEqual(JSON.parse(JSON.stringify(root)));
});

describe("a decorator on a collection's field", () => {
  function ownerWith(onField: PropertyDecorator, onGetter: MethodDecorator = () => undefined) {
    class Owner extends AggregateRoot {
      @PrimaryGeneratedColumn() id!: number;
      @onField @OwnsMany(() => Item, (item) => item.owner) protected _items?: Item[];

      @onGetter get items(): readonly Item[] {
        return this.collection((self) => self._items).items;
      }

      filled() {
        this.collection((self) => self._items).add({ id: 7 });
        return this;
      }
    }
    class Item {
      @Column('integer', { primary: true }) id!: number;
      @ManyToOne(() => Owner) owner!: Owner;
    }
    return new Owner().filled();
  }

  test('@Expose keeps the collection to its groups', () => {
    const owner = ownerWith(Expose({ groups: ['admin'] }));
    expect(instanceToPlain(owner)).toEqual({ version: 0 });
    expect(instanceToPlain(owner, { groups: ['admin'] })).toEqual({ version: 0, items: [{ id: 7 }] });
  });

  test('@Expose leaves out a collection that is not loaded', async () => {
    const { id } = await db.source.manager.save(Member.make());
    const bare = await db.source.manager.findOne(Member, { where: { id }, loadEagerRelations: false });
    expect(JSON.stringify(instanceToPlain(bare, { excludeExtraneousValues: true }))).toBe('{}');
  });

  test('@Expose does not let plainToInstance drop items', () => {
    const { constructor } = ownerWith(Expose()) as any;
    expect(() => (plainToInstance(constructor, { items: [{ id: 1 }] }) as any).validate()).toThrow(
      'must hold instances',
    );
  });

  test('@Transform applies to the public name', () => {
    expect(instanceToPlain(ownerWith(Transform(({ value }) => value.length)))).toEqual({
      version: 0,
      items: 1,
    });
  });

  test('gives way to those on the getter', () => {
    expect(instanceToPlain(ownerWith(Exclude(), Expose()))).toEqual({ version: 0, items: [{ id: 7 }] });
  });
});
