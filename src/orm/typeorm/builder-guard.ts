import type { EntityMetadata, QueryBuilder, QueryRunner } from 'typeorm';

type Builder = QueryBuilder<object>;
type BuilderClass = new () => Record<string, (...args: unknown[]) => unknown>;
export type WriteCheck = (metadata: EntityMetadata, runner: QueryRunner | undefined) => void;

const BUILDER_SWITCHES = ['select', 'insert', 'update', 'delete', 'softDelete', 'restore', 'relation'];

/**
 * Returns a function that makes a query builder, and every builder that comes from it, call `check` before it
 * produces SQL that writes to an entity. All of TypeORM's writes are made by such builders.
 */
export function builderGuard(check: WriteCheck): <B>(builder: B) => B {
  const prototypes = new Map<object, object>();

  const subclassOf = (Base: BuilderClass): object => {
    const { prototype } = class extends Base {};
    const inherited = Base.prototype as InstanceType<BuilderClass>;
    for (const name of BUILDER_SWITCHES) {
      prototype[name] = function (this: Builder, ...args): unknown {
        return guard(inherited[name].apply(this, args));
      };
    }
    prototype.getQuery = function (this: Builder): unknown {
      const { queryType, mainAlias } = this.expressionMap;
      if (queryType !== 'select' && mainAlias?.hasMetadata) check(mainAlias.metadata, this.queryRunner);
      return inherited.getQuery.call(this);
    };
    prototypes.set(Base, prototype).set(prototype.constructor, prototype);
    return prototype;
  };
  const guard = <B>(builder: B): B => {
    const type = (builder as object).constructor as BuilderClass;
    return Object.setPrototypeOf(builder, prototypes.get(type) ?? subclassOf(type)) as B;
  };
  return guard;
}
