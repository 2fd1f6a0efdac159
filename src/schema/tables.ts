import type { DataSource, EntityMetadata } from 'typeorm';
import type { CollectionShape, EntityClass, Shape } from '../domain/shape/shape';
import { declarations, declaredOn, isRootClass } from '../mapping/declarations';
import { outsideShapeOf, shapeOf } from '../mapping/shape-of';
import { dataSourceOf } from '../mapping/typeorm-version';
import { checkJunction, checkLink, checkMapping, checkPart, checkReadable } from './mapping-checks';
import {
  isJunction,
  propertyOf,
  tableName,
  valueKeyOf,
  type Column,
  type Junction,
  type Link,
  type Relation,
  type Table,
} from './table';

/** The guarded tables of a data source, by name, so that every process locks roots in the same order. */
export type Tables = ReadonlyMap<unknown, Table>;

/** Finds the roots and all that they own, and refuses a mapping that cannot be served. */
export function buildTables(dataSource: DataSource): Tables {
  const tables = new Map<unknown, Table>();

  const links = new Map<CollectionShape, Link>();

  const build = (metadata: EntityMetadata): Table => {
    const known = tables.get(metadata.target);
    if (known) return known;
    const table = emptyTable(metadata, shapeOf(metadata.target as EntityClass));
    const { shape } = table;
    tables.set(metadata.target, table);
    const relation = (property: string): Relation =>
      metadata.findRelationWithPropertyPath(property) as Relation;

    for (const collection of shape.collections) {
      const inherited = shape.discriminator && links.get(collection);
      if (inherited) table.collections.push(inherited);
      if (inherited) continue;
      const link = (collection.isLinks ? junctionOf : ownedLink)(table, collection, build);
      table.collections.push(link);
      links.set(collection, link);
    }
    for (const part of shape.parts) {
      const { inverseEntityMetadata, joinColumns } = relation(part.property);
      checkPart(table, part);
      table.parts.push({ shape: part, part: build(inverseEntityMetadata), column: joinColumns[0] });
    }
    table.variants.push(table, ...byDepth(metadata.childEntityMetadatas).map(build));
    return table;
  };

  for (const metadata of byDepth(dataSource.entityMetadatas)) {
    if (typeof metadata.target !== 'function') continue;
    const type = metadata.target as EntityClass;
    const owns = declaredOn(type, [...declarations.collections, ...declarations.parts]).length > 0;
    if (owns || isRootClass(type)) build(metadata);
  }
  for (const link of new Set([...tables.values()].flatMap(({ collections }) => collections))) {
    if (!link.linked) for (const variant of link.item.variants) variant.owners.push(link);
  }
  checkMapping(tables);
  return new Map([...tables].sort(([, a], [, b]) => Number(a.name > b.name) - Number(a.name < b.name)));
}

type Build = (metadata: EntityMetadata) => Table;

function ownedLink(owner: Table, shape: CollectionShape, build: Build): Link {
  const item = dataSourceOf(owner.metadata).getMetadata(shape.item.type as new () => object);
  const column = checkLink(owner, shape, item.findRelationWithPropertyPath(shape.inverse));
  return { shape, owner, item: build(item), column };
}

function junctionOf(owner: Table, shape: CollectionShape, build: Build): Junction {
  const relation = owner.metadata.findRelationWithPropertyPath(shape.name) as Relation;
  const junction = checkJunction(owner, shape, relation);
  const table = (shape.item.isRoot ? build : outsideTable)(relation.inverseEntityMetadata);
  const item = { ...emptyTable(junction, shape.item), columns: junction.columns, version: undefined };
  return {
    shape,
    owner,
    item,
    column: relation.joinColumns[0],
    linked: { table, columns: relation.inverseJoinColumns },
  };
}

/** A plain entity, for the loader to read as it reads a guarded one. */
function outsideTable(metadata: EntityMetadata): Table {
  const table = emptyTable(metadata, outsideShapeOf(metadata.target as EntityClass));
  checkReadable(table);
  table.variants.push(table, ...byDepth(metadata.childEntityMetadatas).map(outsideTable));
  return table;
}

const junctions = new WeakMap<Tables, readonly Junction[]>();

export function junctionsOf(tables: Tables): readonly Junction[] {
  if (!junctions.has(tables))
    junctions.set(tables, [
      ...new Set([...tables.values()].flatMap(({ collections }) => collections.filter(isJunction))),
    ]);
  return junctions.get(tables) as readonly Junction[];
}

/** A class comes before its subclasses. */
function byDepth(metadatas: readonly EntityMetadata[]): EntityMetadata[] {
  const depthOf = ({ parentEntityMetadata: parent }: EntityMetadata): number =>
    parent ? depthOf(parent) + 1 : 0;
  return [...metadatas].sort((a, b) => depthOf(a) - depthOf(b));
}

function emptyTable(metadata: EntityMetadata, shape: Shape): Table {
  const isOwn = (column: Column): boolean => {
    const { relationMetadata: relation, isVirtual, isDiscriminator, propertyName } = column;
    const property = isVirtual && relation ? valueKeyOf(relation) : propertyOf(column);
    return isDiscriminator || shape.fieldsByProperty.has(property) || shape.ownerLinks.includes(propertyName);
  };
  return {
    shape,
    metadata,
    name: tableName(metadata),
    key:
      metadata.primaryColumns.find(({ propertyName }) => propertyName === shape.key.property) ??
      metadata.primaryColumns[0],
    keys: metadata.primaryColumns,
    columns: shape.discriminator ? metadata.columns.filter(isOwn) : metadata.columns,
    version: shape.isRoot ? metadata.findColumnWithPropertyName(shape.version) : undefined,
    variants: [],
    collections: [],
    owners: [],
    parts: [],
  };
}
