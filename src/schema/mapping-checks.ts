import type { DataSource } from 'typeorm';
import { MappingError } from '../domain/errors';
import type { CollectionShape, PartShape } from '../domain/shape/shape';
import { GuardedEntity } from '../mapping/guarded-entity';
import { type Column, columnsOf, type Link, type Relation, type Table, typeOf } from './table';

function demand(holds: unknown, problem: string): asserts holds {
  if (!holds) throw new MappingError(problem);
}

/** Returns the item's column that holds the owner's key. */
export function checkLink(owner: Table, collection: CollectionShape, inverse: Relation | undefined): Column {
  const link = `${collection.item.name}.${collection.inverse}`;
  demand(
    inverse?.isManyToOne && inverse.inverseEntityMetadata === owner.metadata,
    `${owner.shape.name}.${collection.property} needs ${link} to be @ManyToOne(() => ${owner.shape.name}).`,
  );
  const [column] = inverse.joinColumns;
  demand(
    inverse.joinColumns.length === 1 && column.referencedColumn === owner.key,
    `${link} must refer to the primary key of ${owner.shape.name}. Remove its referencedColumnName.`,
  );
  demand(!column.isPrimary, `${link} is its primary key. Give ${collection.item.name} a key of its own.`);
  demand(!inverse.isEager, `${link} points at the owner and cannot be eager. Remove its eager option.`);
  return column;
}

export function checkPart({ shape }: Table, part: PartShape): void {
  const field = `${shape.name}.${part.property}`;
  demand(shape.isRoot, `${field} has @OwnsOne, so ${shape.name} must extend AggregateRoot.`);
  demand(part.shape.isRoot, `${field} has @OwnsOne, so ${part.shape.name} must extend AggregateRoot.`);
}

export function checkMapping(dataSource: DataSource, tables: ReadonlyMap<unknown, Table>): void {
  for (const table of tables.values()) {
    checkEntity(table);
    checkOwnership(table);
    table.collections.forEach(checkRules);
  }
  for (const relation of dataSource.entityMetadatas.flatMap((metadata) => metadata.relations)) {
    const target = tables.get(relation.inverseEntityMetadata.target);
    const { isCascadeInsert, isCascadeUpdate, isCascadeRemove, isCascadeSoftRemove, isCascadeRecover } =
      relation;
    const field = `${relation.entityMetadata.name}.${relation.propertyPath}`;
    const deletes = isCascadeRemove || isCascadeSoftRemove || isCascadeRecover;
    demand(
      !target || !(isCascadeInsert || isCascadeUpdate || deletes),
      `${field} cascades into the guarded ${target?.shape.name}, which would skip its rules. Remove the ` +
        `cascade option and save the root itself.`,
    );
  }
}

function checkEntity({ shape, metadata, version }: Table): void {
  const { name } = shape;
  const namesake = metadata.columns.find((column) => column !== version && column.databaseName === version?.databaseName);
  demand(
    !namesake && (!version || version.isVersion),
    `${name}.${namesake?.propertyPath ?? 'version'} has the column that AggregateRoot needs for its version. Give the version a column of its own.`,
  );
  demand(
    metadata.tableType === 'regular' && !metadata.inheritancePattern,
    `${name} is a view or uses table inheritance. Give each guarded entity a table; an abstract base class is fine.`,
  );
  demand(
    !metadata.treeType,
    `${name} has @Tree. Remove it and declare the children with @OwnsMany(() => ${name}).`,
  );
  demand(
    metadata.columns.filter((column) => column.isVersion).length === Number(shape.isRoot),
    `${name} has a @VersionColumn of its own. Remove it: AggregateRoot brings the one version of an aggregate.`,
  );
  for (const { propertyPath, isLazy, embeddedMetadata } of metadata.relations) {
    demand(
      !isLazy,
      `${name}.${propertyPath} is a lazy relation. Make it a plain one, and load it with a query.`,
    );
    demand(
      !embeddedMetadata,
      `${name}.${propertyPath} is a relation in an embedded object. Move it to ${name}.`,
    );
  }
  for (const column of metadata.columns) {
    demand(
      !['geometry', 'geography'].includes(typeOf(column)),
      `${name}.${column.propertyPath} is a PostGIS column, which is not supported. Keep it in a plain entity.`,
    );
  }
}

function checkOwnership(table: Table): void {
  const { shape, metadata, owners, collections } = table;
  const { name } = shape;
  const selfLinks = collections.filter((link) => link.item === table);
  demand(
    shape.isRoot || owners.length > selfLinks.length,
    `${name} owns collections but no root owns it. Make it extend AggregateRoot.`,
  );
  demand(
    collections.length === 0 || shape.type.prototype instanceof GuardedEntity,
    `${name} owns collections, so it must extend GuardedEntity.`,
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
    owners.length === 0 || !metadata.deleteDateColumn,
    `${name} is an item of a collection and cannot have @DeleteDateColumn. Soft-delete the root, or use a status column.`,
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
    `${name} can have different owners, and only one link is set at a time. Make them all nullable.`,
  );
  demand(
    !ownsItself(table, table, new Set()),
    `${name} owns itself by way of another entity. Own it directly.`,
  );
}

function ownsItself(start: Table, table: Table, seen: Set<Table>): boolean {
  const items = table.collections.map((link) => link.item).filter((item) => item !== table);
  return [...items, ...table.parts.map((link) => link.part)].some(
    (next) => next === start || (!seen.has(next) && ownsItself(start, next, seen.add(next))),
  );
}

function checkRules({ shape, owner, item }: Link): void {
  const collection = `${owner.shape.name}.${shape.property}`;
  demand(
    shape.rules.filter(({ spec }) => spec.kind === 'ordered').length <= 1,
    `${collection} has two ordered() rules. Keep one.`,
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
