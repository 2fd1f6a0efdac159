import { UsageError } from '../../domain/errors';
import { primarySpec } from '../../domain/rules/one-primary';
import { type Column, columnName, columnsOf, type Link, type Relation, tableName } from '../../schema/table';
import type { Tables } from '../../schema/tables';
import type { Place } from './names';

/** The parameters and aliases of one statement as it is put together. */
export class Statement {
  private aliases = 0;

  constructor(
    readonly tables: Tables,
    readonly parameters: unknown[] = [],
  ) {}

  bind(value: unknown): string {
    return `$${this.parameters.push(value)}`;
  }

  column({ alias }: Place, column: Column): string {
    return column.query ? `(${column.query(alias)})` : `${alias}.${columnName(column)}`;
  }

  /** The `FROM … WHERE …` of a subquery for the rows that a relation leads to. */
  related(from: Place, relation: Relation, path: string): { place: Place; sql: string } {
    const metadata = relation.inverseEntityMetadata;
    const place = { metadata, alias: `q${this.aliases++}`, path };
    const owning = (relation.isOwning ? relation : relation.inverseRelation) as Relation;
    const [holder, target] = relation.isOwning ? [from.alias, place.alias] : [place.alias, from.alias];
    const joins = (columns: readonly Column[], at: string, to: string): string[] =>
      columns.map(
        (column) => `${at}.${columnName(column)} = ${to}.${columnName(column.referencedColumn as Column)}`,
      );

    const junction = owning.junctionEntityMetadata;
    const via = `${place.alias}j`;
    const conditions = junction
      ? [...joins(owning.joinColumns, via, holder), ...joins(owning.inverseJoinColumns, via, target)]
      : joins(owning.joinColumns, holder, target);
    if (metadata.deleteDateColumn)
      conditions.push(`${this.column(place, metadata.deleteDateColumn)} IS NULL`);
    const tables = `${tableName(metadata)} ${place.alias}${junction ? `, ${tableName(junction)} ${via}` : ''}`;
    return { place, sql: `FROM ${tables} WHERE ${conditions.join(' AND ')}` };
  }

  /** The same for the primary item of a collection. */
  primary(
    from: Place,
    relation: Relation,
    link: Link | undefined,
    path: string,
  ): { place: Place; sql: string } {
    const spec = link && primarySpec(link.shape);
    if (!spec) throw new UsageError(`${path} has no onePrimary rule, so it has no primary item.`);
    const { place, sql } = this.related(from, relation, path);
    return { place, sql: `${sql} AND ${this.column(place, columnsOf(link.item, spec.property)[0])}` };
  }
}
