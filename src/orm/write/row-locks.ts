import type { QueryRunner } from 'typeorm';
import { isCollection, columnName, linksOf, type Table } from '../../schema/table';
import { contextOf } from '../context/context';
import { keyParameter } from '../read/keys';
import { explainRace } from '../refusals/races';

/** Locks a root's row and those of the roots that it owns, in the order in which a save would. */
export async function lockAggregate(runner: QueryRunner, table: Table, id: unknown): Promise<void> {
  const { tables } = contextOf(runner);
  const rows: { table: Table; condition: string }[] = [];
  const visit = (own: Table, condition: string): void => {
    rows.push({ table: own, condition });
    for (const link of linksOf(own)) {
      if (!isCollection(link))
        visit(
          link.part,
          `${columnName(link.part.key)} = (SELECT ${columnName(link.column)} FROM ${own.name} WHERE ${condition})`,
        );
    }
  };
  visit(table, `${columnName(table.key)} = $1`);

  try {
    for (const next of tables.values()) {
      for (const { condition } of rows.filter((row) => row.table === next))
        await runner.query(`SELECT FROM ${next.name} WHERE ${condition} FOR NO KEY UPDATE`, [
          keyParameter(table, id),
        ]);
    }
  } catch (error) {
    throw explainRace(error);
  }
}
