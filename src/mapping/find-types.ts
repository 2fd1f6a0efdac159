import type { EntityTarget, FindManyOptions, FindOneOptions, FindOptionsWhere, ObjectLiteral } from 'typeorm';

/**
 * An entity as TypeORM's find options must see it to look into its collections: they take no `readonly` array for a
 * relation. Needed only to name such options, as in `FindOptionsWhere<Findable<Order>>`.
 */
export type Findable<T> = T extends Date | Uint8Array | ((...args: never) => unknown)
  ? T
  : T extends readonly (infer Item)[]
    ? Findable<Item>[]
    : T extends Promise<infer Value>
      ? Promise<Findable<Value>>
      : T extends object
        ? { [K in keyof T]: Findable<T[K]> }
        : T;

// The indexing keeps TypeScript from inferring the entity from the options.
type Seen<T> = [Findable<T>][T extends unknown ? 0 : never];
// TypeScript checks a subclass's method against these with `any` for T, and TypeORM 0.3's `select` would not fit.
type UnlessAny<T, Options> = 0 extends 1 & T ? never : Options;
type Many<T> = UnlessAny<T, FindManyOptions<Seen<T>>>;
type One<T> = UnlessAny<T, FindOneOptions<Seen<T>>>;
type By<T> = FindOptionsWhere<Seen<T>> | FindOptionsWhere<Seen<T>>[];

/** The same for the static methods of a class that extends TypeORM's `BaseEntity`. */
export interface StaticFinds {
  exists<E>(this: new () => E, options: Many<E>): Promise<boolean>;
  existsBy<E>(this: new () => E, where: By<E>): Promise<boolean>;
  count<E>(this: new () => E, options: Many<E>): Promise<number>;
  countBy<E>(this: new () => E, where: By<E>): Promise<number>;
  find<E>(this: new () => E, options: Many<E>): Promise<E[]>;
  findBy<E>(this: new () => E, where: By<E>): Promise<E[]>;
  findAndCount<E>(this: new () => E, options: Many<E>): Promise<[E[], number]>;
  findAndCountBy<E>(this: new () => E, where: By<E>): Promise<[E[], number]>;
  findOne<E>(this: new () => E, options: One<E>): Promise<E | null>;
  findOneBy<E>(this: new () => E, where: By<E>): Promise<E | null>;
  findOneOrFail<E>(this: new () => E, options: One<E>): Promise<E>;
  findOneByOrFail<E>(this: new () => E, where: By<E>): Promise<E>;
}

// Each overload is generic, so that a subclass or a mock which has only TypeORM's signature still fits.
declare module 'typeorm' {
  interface Repository<Entity extends ObjectLiteral> {
    exists<E = Entity>(options: Many<E>): Promise<boolean>;
    existsBy<E = Entity>(where: By<E>): Promise<boolean>;
    count<E = Entity>(options: Many<E>): Promise<number>;
    countBy<E = Entity>(where: By<E>): Promise<number>;
    find<E = Entity>(options: Many<E>): Promise<Entity[]>;
    findBy<E = Entity>(where: By<E>): Promise<Entity[]>;
    findAndCount<E = Entity>(options: Many<E>): Promise<[Entity[], number]>;
    findAndCountBy<E = Entity>(where: By<E>): Promise<[Entity[], number]>;
    findOne<E = Entity>(options: One<E>): Promise<Entity | null>;
    findOneBy<E = Entity>(where: By<E>): Promise<Entity | null>;
    findOneOrFail<E = Entity>(options: One<E>): Promise<Entity>;
    findOneByOrFail<E = Entity>(where: By<E>): Promise<Entity>;
  }

  interface EntityManager {
    exists<E extends ObjectLiteral>(target: EntityTarget<E>, options: Many<E>): Promise<boolean>;
    existsBy<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<boolean>;
    count<E extends ObjectLiteral>(target: EntityTarget<E>, options: Many<E>): Promise<number>;
    countBy<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<number>;
    find<E extends ObjectLiteral>(target: EntityTarget<E>, options: Many<E>): Promise<E[]>;
    findBy<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<E[]>;
    findAndCount<E extends ObjectLiteral>(target: EntityTarget<E>, options: Many<E>): Promise<[E[], number]>;
    findAndCountBy<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<[E[], number]>;
    findOne<E extends ObjectLiteral>(target: EntityTarget<E>, options: One<E>): Promise<E | null>;
    findOneBy<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<E | null>;
    findOneOrFail<E extends ObjectLiteral>(target: EntityTarget<E>, options: One<E>): Promise<E>;
    findOneByOrFail<E extends ObjectLiteral>(target: EntityTarget<E>, where: By<E>): Promise<E>;
  }

  interface SelectQueryBuilder<Entity extends ObjectLiteral> {
    setFindOptions<E = Entity>(options: Many<E>): this;
  }
}
