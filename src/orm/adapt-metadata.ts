import type { EntityMetadata } from 'typeorm';
import { isCollection, linksOf, relationOf, type Table } from '../schema/table';
import { trackFoundRows } from './calls/found-rows';
import { keepRelationIn } from './typeorm/relation-field';

/** Prepares TypeORM's metadata of a guarded entity for its schema builder and its own `find`. */
export function adaptMetadata(table: Table): void {
  const { metadata, version, owners } = table;
  if (version) version.transformer = undefined;

  // Items go with their owner, unless the relation says otherwise.
  for (const { column } of owners) {
    const relation = column.relationMetadata;
    if (relation && !relation.onDelete) for (const key of relation.foreignKeys) key.onDelete = 'CASCADE';
  }

  // TypeORM can insert the links of an inverse side that does not name its owner, but not look them up.
  for (const relation of metadata.manyToManyRelations) {
    relation.inverseRelation ??= relation.inverseEntityMetadata.relations.find(
      (other) => other.inverseRelation === relation,
    );
  }

  for (const link of linksOf(table).filter(isCollection)) {
    const relation = relationOf(table, link);
    keepRelationIn(metadata, relation, link.shape.property);
    // This tells the other side, which may have been found only just now.
    if (link.linked) relation.registerJunctionEntityMetadata(link.item.metadata);
    // An item need not name its collection, but nestjs-paginate finds the owner that way.
    if (relation.inverseRelation) relation.inverseRelation.inverseRelation ??= relation;
    // TypeORM would join for ever where eager relations lead round in a circle, as in a tree.
    if (!link.shape.eager || joinsEagerly(relation.inverseEntityMetadata, metadata)) continue;
    relation.isEager = true;
    metadata.eagerRelations = [...new Set([...metadata.eagerRelations, relation])];
  }
  trackFoundRows(table);
}

function joinsEagerly(from: EntityMetadata, to: EntityMetadata): boolean {
  const reached = new Set([from]);
  for (const { eagerRelations } of reached)
    for (const relation of eagerRelations) reached.add(relation.inverseEntityMetadata);
  return [...reached].some(({ tablePath }) => tablePath === to.tablePath);
}
