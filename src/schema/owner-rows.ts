/**
 * How a trigger function names things. It runs with its owner's rights and with the tables' schema on its search
 * path, where others may be able to create a closer overload. So it qualifies every function, and every operator
 * whose arguments are not exactly those of a built-in one.
 */
import { isItemSql, isOfClassSql } from './row-scope';
import {
  type Column,
  columnName,
  driverOf,
  type Link,
  placeOf,
  quote,
  type Table,
  tableName,
  typeOf,
} from './table';

/** Their operators are not in pg_catalog. */
const EXTENSION_TYPES = ['citext', 'cube', 'geography', 'geometry', 'halfvec', 'hstore', 'ltree', 'vector'];

export type Place = Pick<Table['metadata'], 'schema' | 'tableName'>;

export function hasExtensionType(column: Column): boolean {
  return EXTENSION_TYPES.includes(typeOf(column));
}

/** The rows of the owner whose key is in `owner_key`, as `item`. Every check reads them through this. */
export function itemRows({ item, column }: Link): string {
  return `FROM ${quote(placeOf(item.metadata).tableName)} item WHERE ${[isOwnerKey('item', column), ...isItemSql(item, 'item.')].join(' AND ')}`;
}

/** That owner's own row, as `owner`. */
export function ownerRow(link: Link): string {
  return `FROM ${ownerTable(link)} owner WHERE ${[isOwnerKey('owner', link.owner.key), ...isOfClassSql(link.owner.metadata, 'owner.')].join(' AND ')}`;
}

/** Bare where it shares the items' schema, so that the schema can be renamed. */
export function ownerTable({ owner, item }: Link): string {
  const place = placeOf(owner.metadata);
  if (place.schema === placeOf(item.metadata).schema) return quote(place.tableName);
  return tableName({ ...place, schema: place.schema ?? driverOf(owner.key).schema });
}

function isOwnerKey(alias: string, column: Column): string {
  return `${alias}.${columnName(column)} ${hasExtensionType(column) ? '=' : 'OPERATOR(pg_catalog.=)'} owner_key.f1`;
}
