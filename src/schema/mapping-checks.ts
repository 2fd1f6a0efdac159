import type { EntityMetadata } from 'typeorm';
import { MappingError } from '../domain/errors';
import type { CollectionShape, PartShape } from '../domain/shape/shape';
import { positionProperty } from '../domain/state/item-order';
import { isGuardedClass } from '../mapping/declarations';
import { columnsOf, typeOf, type Column, type Link, type Relation, type Table } from './table';

function demand(holds: unknown, problem: string): asserts holds {
  if (!holds) throw new MappingError(problem);
}

/** Returns the item's column that holds the owner's key. */
export function checkLink(owner: Table, collection: CollectionShape, inverse: Relation | undefined): Column {
  const link = `${collection.item.name}.${collection.inverse}`;
  demand(
    inverse?.isManyToOne && inverse.inverseEntityMetadata.tablePath === owner.metadata.tablePath,
    `${owner.shape.name}.${collection.property} needs ${link} to be @ManyToOne(() => ${owner.shape.name}).`,
  );
  const [column] = inverse.joinColumns;
  demand(
    inverse.joinColumns.length === 1 && column.referencedColumn === owner.key && owner.keys.length === 1,
    `${link} must refer to the primary key of ${owner.shape.name}, a single column. Remove its referencedColumnName.`,
  );
  return column;
}

/** Returns the junction table. */
export function checkJunction(
  owner: Table,
  { property, item }: CollectionShape,
  relation: Relation,
): EntityMetadata {
  const field = `${owner.shape.name}.${property}`;
  const { junctionEntityMetadata: junction, joinColumns, isOwning } = relation;
  demand(
    junction && isOwning,
    `${field} has @LinksMany, and needs @JoinTable() too. Only the side that has it can be guarded.`,
  );
  demand(
    joinColumns.length === 1 && joinColumns[0].referencedColumn === owner.key && owner.keys.length === 1,
    `The @JoinTable of ${field} must refer to the primary key of ${owner.shape.name}, a single column.`,
  );
  demand(
    item.isRoot || item.ownerLinks.length === 0,
    `${field} links ${item.name}, which is an item of a collection. Link its root, or use a plain @ManyToMany.`,
  );
  return junction;
}

export function checkPart({ shape }: Table, part: PartShape): void {
  const field = `${shape.name}.${part.property}`;
  demand(shape.isRoot, `${field} has @OwnsOne, so ${shape.name} must extend AggregateRoot.`);
  demand(part.shape.isRoot, `${field} has @OwnsOne, so ${part.shape.name} must extend AggregateRoot.`);
}

export function checkMapping(tables: ReadonlyMap<unknown, Table>): void {
  for (const table of tables.values()) {
    checkEntity(table);
    checkReadable(table);
    checkOwnership(table);
    table.collections.forEach(checkRules);
    table.collections.filter(({ shape }) => shape.isLarge).forEach(checkLarge);
  }
}

function checkEntity({ shape, metadata, version }: Table): void {
  const { name } = shape;
  const namesake = metadata.columns.find(
    (column) => column !== version && column.databaseName === version?.databaseName,
  );
  demand(
    !namesake && (!version || version.isVersion),
    `${name}.${namesake?.propertyPath ?? 'version'} has the column that AggregateRoot needs for its version. Give the version a column of its own: @VersionColumn({ name: 'lock_version' }) declare readonly version: number.`,
  );
  demand(
    shape.collections.length === 0 || !shape.fieldsByProperty.has('collection'),
    `${name}.collection hides the method that reaches its collections. Rename the property, and keep the column's name.`,
  );
  demand(metadata.tableType !== 'view', `${name} is a view. Give each guarded entity a table.`);
  demand(
    metadata.primaryColumns.every((column) => !column.embeddedMetadata) &&
      (!shape.isRoot || metadata.primaryColumns.length === 1),
    `${name} has ${metadata.primaryColumns.length} primary columns. A root needs exactly one, and no key can be in an embedded object. Keep a composite key as @Unique.`,
  );
  demand(
    !metadata.treeType,
    `${name} has @Tree. Remove it and declare the children with @OwnsMany(() => ${name}).`,
  );
  demand(
    metadata.columns.filter((column) => column.isVersion).length <= 1,
    `${name} has two @VersionColumns. Keep one.`,
  );
  for (const { propertyPath, embeddedMetadata } of metadata.relations) {
    demand(
      !embeddedMetadata,
      `${name}.${propertyPath} is a relation in an embedded object. Move it to ${name}.`,
    );
  }
}

export function checkReadable({ shape: { name }, metadata }: Table): void {
  for (const column of metadata.columns) {
    demand(
      !['geometry', 'geography'].includes(typeOf(column)),
      `${name}.${column.propertyPath} is a PostGIS column, which is not supported. Keep it in a plain entity, behind a plain relation.`,
    );
  }
}

function checkOwnership(table: Table): void {
  const { shape, metadata, owners, collections } = table;
  const { name } = shape;
  const selfLinks = collections.filter((link) => link.item.variants.includes(table));
  demand(
    shape.isRoot || owners.length > selfLinks.length,
    `${name} owns collections but no root owns it. Make it extend AggregateRoot.`,
  );
  demand(
    collections.length === 0 || isGuardedClass(shape.type),
    `${name} owns collections, so it must extend GuardedEntity or AsGuardedEntity(Base).`,
  );
  demand(
    !shape.isRoot || owners.length === selfLinks.length,
    `${name} is a root and an item of ${owners.find((link) => link.owner !== table)?.owner.shape.name}. ` +
      `Make it extend GuardedEntity, or refer to it with a plain relation.`,
  );
  demand(
    owners.length === 0 || shape.parts.length === 0,
    `${name} is an item of a collection and cannot have @OwnsOne. Use an embedded object or a collection.`,
  );
  demand(
    !shape.isRoot || owners.length === 0 || !metadata.discriminatorColumn,
    `${name} is a tree of roots and cannot use table inheritance. Let a root of another class hold the top nodes.`,
  );
  demand(
    selfLinks.length <= 1,
    `${name} has two collections of ${name}. Use one, with a column for the kind.`,
  );
  demand(
    new Set(owners.map((link) => link.column)).size === owners.length,
    `Two collections share one @ManyToOne of ${name}. Give each a relation of its own, or use one collection.`,
  );
  demand(
    (owners.length <= 1 && selfLinks.length === 0) || owners.every((link) => link.column.isNullable),
    `${name} can have different owners, and only one link is set at a time. Make them all nullable, or guard one collection and leave the others plain.`,
  );
  demand(
    !ownsItself(table, table, new Set()),
    `${name} owns itself by way of another entity. Own it directly.`,
  );
}

function ownsItself(start: Table, table: Table, seen: Set<Table>): boolean {
  const items = table.collections.map((link) => link.item).filter((item) => !item.variants.includes(table));
  return [...items, ...table.parts.map((link) => link.part)].some(
    (next) => next === start || (!seen.has(next) && ownsItself(start, next, seen.add(next))),
  );
}

function checkLarge({ shape, owner, item }: Link): void {
  const collection = `${owner.shape.name}.${shape.property} is large`;
  const custom = shape.rules.find(({ spec }) => spec.kind === 'custom');
  demand(
    !custom,
    `${collection}, and its rule "${custom?.name}" needs every item. Keep what it needs, such as a total, on the root.`,
  );
  demand(!shape.eager, `${collection}, and so cannot be eager.`);
  demand(
    owner.shape.isRoot && owner.owners.length === 0,
    `${collection}, so ${owner.shape.name} must be a root, and no item.`,
  );
  demand(
    item.owners.every((link) => link.shape === shape),
    `${collection}, so ${item.shape.name} can be in no other collection.`,
  );
}

function checkRules({ shape, owner, item }: Link): void {
  const collection = `${owner.shape.name}.${shape.property}`;
  demand(
    shape.rules.filter(({ spec }) => spec.kind === 'ordered').length <= 1,
    `${collection} has two ordered() rules. Keep one.`,
  );
  demand(
    shape.order.length === 0 || positionProperty(shape) === undefined,
    `${collection} has an ordered() rule and an \`order\`. Keep one.`,
  );
  for (const { spec, properties, manages } of shape.rules) {
    const written = spec.kind === 'one-primary' ? [spec.property] : (manages ?? []);
    for (const property of properties) {
      const field = `${item.shape.name}.${property}`;
      const columns = columnsOf(item, property);
      demand(
        columns.length === 1 && !columns[0].embeddedMetadata,
        `A rule of ${collection} names the embedded ${field}. Name a derived() column that sums it up.`,
      );
      const [column] = columns;
      demand(
        column.isSelect && !column.isVirtualProperty && (column.isUpdate || !written.includes(property)),
        `A rule of ${collection} needs ${field}. Make it a stored column without select: false or update: false.`,
      );
      demand(
        !column.isPrimary || !written.includes(property),
        `A rule of ${collection} sets ${field}, which is part of the key. Give it a column of its own.`,
      );
      demand(
        spec.kind !== 'one-primary' || property !== spec.property || typeOf(column) === 'boolean',
        `${field} marks the primary of ${collection}. Make it a boolean column.`,
      );
      demand(
        spec.kind !== 'ordered' || ['integer', 'smallint'].includes(typeOf(column)),
        `${field} holds the positions of ${collection}. Make it an integer column.`,
      );
    }
  }
}
