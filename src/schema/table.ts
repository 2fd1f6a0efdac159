import type { DataSource, EntityMetadata } from 'typeorm';
import type { ColumnPath } from '../domain/shape/property-bags';
import type { CollectionShape, PartShape, Shape } from '../domain/shape/shape';

export type Column = EntityMetadata['columns'][number];
export type Relation = EntityMetadata['relations'][number];

/** A guarded entity as one data source maps it. */
export interface Table {
  readonly shape: Shape;
  readonly metadata: EntityMetadata;
  /** Quoted, with its schema where it has one. */
  readonly name: string;
  readonly key: Column;
  /** Every column of the primary key. */
  readonly keys: readonly Column[];
  /** Present on roots. */
  readonly version: Column | undefined;
  /** The collections that this entity owns, in the order of `shape.collections`. */
  readonly collections: Link[];
  /** The collections that this entity is an item of. */
  readonly owners: Link[];
  readonly parts: PartLink[];
}

/** An `@OwnsMany` relation. */
export interface Link {
  readonly shape: CollectionShape;
  readonly owner: Table;
  readonly item: Table;
  /** The item's column that holds the owner's key. */
  readonly column: Column;
}

/** An `@OwnsOne` relation. */
export interface PartLink {
  readonly shape: PartShape;
  readonly part: Table;
  /** The owner's column that holds the part's key. */
  readonly column: Column;
}

export function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

export function columnName(column: Column): string {
  return quote(column.databaseName);
}

type TablePlace = Pick<EntityMetadata, 'schema' | 'tableName'>;

/** A table's schema and bare name. TypeORM leaves both in `tableName` for `@Entity('schema.table')`. */
export function placeOf({ schema, tableName: name }: TablePlace): TablePlace {
  const parts = name.split('.');
  return parts.length === 2 ? { schema: parts[0], tableName: parts[1] } : { schema, tableName: name };
}

export function tableName(table: TablePlace): string {
  const { schema, tableName: name } = placeOf(table);
  return schema ? `${quote(schema)}.${quote(name)}` : quote(name);
}

/** The property of the entity that holds the column's value, which for an embedded column is the outermost one. */
export function propertyOf(column: Column): string {
  return column.embeddedMetadata?.parentPropertyNames[0] ?? column.propertyName;
}

export function pathOfColumn({ embeddedMetadata, propertyName }: Column): ColumnPath {
  return [...(embeddedMetadata?.parentPropertyNames ?? []), propertyName];
}

/** Names a join column by its relation and the property that it refers to, such as `maker.id`. */
export function foreignKeyPath({ relationMetadata, referencedColumn }: Column): string {
  return `${relationMetadata?.propertyName}.${referencedColumn?.propertyName}`;
}

export function columnsOf(table: Table, property: string): Column[] {
  return table.metadata.columns.filter((column) => propertyOf(column) === property);
}

export function driverOf(column: Column): DataSource['driver'] {
  return column.entityMetadata.dataSource.driver;
}

/** The column's PostgreSQL type, without length or array brackets. */
export function typeOf(column: Column): string {
  return driverOf(column).normalizeType(column);
}
