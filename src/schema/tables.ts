import type { DataSource, EntityMetadata } from 'typeorm';
import type { EntityClass } from '../domain/shape/shape';
import { declarations, declaredOn } from '../mapping/declarations';
import { isRootClass, shapeOf } from '../mapping/shape-of';
import { checkLink, checkMapping, checkPart } from './mapping-checks';
import { type Relation, type Table, tableName } from './table';

/** The guarded tables of a data source, by name, so that every process locks roots in the same order. */
export type Tables = ReadonlyMap<unknown, Table>;

/** Finds the roots and all that they own, and refuses a mapping that cannot be served. */
export function buildTables(dataSource: DataSource): Tables {
  const tables = new Map<unknown, Table>();

  const build = (metadata: EntityMetadata): Table => {
    const known = tables.get(metadata.target);
    if (known) return known;
    const shape = shapeOf(metadata.target as EntityClass);
    const table: Table = {
      shape,
      metadata,
      name: tableName(metadata),
      key: metadata.primaryColumns[0],
      keys: metadata.primaryColumns,
      version: shape.isRoot ? metadata.findColumnWithPropertyName('version') : undefined,
      collections: [],
      owners: [],
      parts: [],
    };
    tables.set(metadata.target, table);
    const relation = (property: string): Relation =>
      metadata.findRelationWithPropertyPath(property) as Relation;

    for (const collection of shape.collections) {
      const { inverseEntityMetadata, inverseRelation } = relation(collection.property);
      const column = checkLink(table, collection, inverseRelation);
      const link = { shape: collection, owner: table, item: build(inverseEntityMetadata), column };
      table.collections.push(link);
      link.item.owners.push(link);
    }
    for (const part of shape.parts) {
      const { inverseEntityMetadata, joinColumns } = relation(part.property);
      checkPart(table, part);
      table.parts.push({ shape: part, part: build(inverseEntityMetadata), column: joinColumns[0] });
    }
    return table;
  };

  for (const metadata of dataSource.entityMetadatas) {
    if (typeof metadata.target !== 'function') continue;
    const type = metadata.target as EntityClass;
    const owns = declaredOn(type, [...declarations.collections, ...declarations.parts]).length > 0;
    if (owns || isRootClass(type)) build(metadata);
  }
  checkMapping(dataSource, tables);
  return new Map([...tables].sort(([, a], [, b]) => (a.name < b.name ? -1 : 1)));
}
