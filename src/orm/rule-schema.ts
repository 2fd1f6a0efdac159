import type { DataSource } from 'typeorm';
import { GUARD_NAME } from '../schema/guard-names';
import { dropSql } from '../schema/guard-objects';
import { diffSchema } from '../schema/schema-diff';
import { contextOf } from './context/context';
import type { SchemaExtension } from './typeorm/schema-builder';

/** The rules' constraints and triggers, as steps of TypeORM's schema builder. */
export function ruleSchema(dataSource: DataSource): SchemaExtension {
  const guardName = new RegExp(GUARD_NAME);
  return {
    owns: (name) => guardName.test(name),
    async plan(runner) {
      const synchronized = dataSource.entityMetadatas.filter(
        (metadata) => metadata.synchronize && ['regular', 'junction'].includes(metadata.tableType),
      );
      const { surplus, missing } = await diffSchema(
        runner,
        synchronized,
        contextOf(dataSource.manager).guards,
      );
      return {
        before: surplus.map((object) => ({ up: dropSql(object), down: object.create })),
        after: missing.map((object) => ({ up: object.create, down: dropSql(object) })),
      };
    },
  };
}
