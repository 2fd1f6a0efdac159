import type { EntityMetadata } from 'typeorm';
import { UsageError } from '../../domain/errors';
import { probeGetter } from '../../mapping/getters';
import { relationOf, type Column, type Link, type Relation, type Table } from '../../schema/table';
import type { Tables } from '../../schema/tables';

type Embedded = EntityMetadata['embeddeds'][number];

/** An entity in a statement, or an embedded object in it. */
export interface Place {
  readonly metadata: EntityMetadata;
  readonly alias: string;
  readonly embedded?: Embedded;
  /** The public path from the root, for messages. */
  readonly path: string;
}

interface Primary {
  readonly link: Link;
  readonly flag?: string;
}

export type Member =
  | { readonly kind: 'column'; readonly column: Column }
  | { readonly kind: 'embedded'; readonly embedded: Embedded }
  | { readonly kind: 'relation'; readonly relation: Relation; readonly link?: Link }
  | ({ readonly kind: 'primary'; readonly relation: Relation } & Primary);

/** Finds what a public name stands for, or refuses it with the names that exist. */
export function resolve(tables: Tables, place: Place, name: string): Member {
  const { metadata, embedded } = place;
  const table = embedded ? undefined : tables.get(metadata.target);
  const link = table?.collections.find(({ shape }) => shape.name === name);
  if (table && link) return { kind: 'relation', relation: relationOf(table, link), link };

  const holder = embedded ?? { ...metadata, columns: metadata.ownColumns, relations: metadata.ownRelations };
  const field = table?.shape.fieldsByName.get(name);
  const property = table && !field?.lazy ? field?.property : name;
  const named = <M extends { propertyName: string }>(members: readonly M[]): M | undefined =>
    members.find(({ propertyName }) => propertyName === property);
  const [relation, column, inner] = [named(holder.relations), named(holder.columns), named(holder.embeddeds)];
  if (relation) return { kind: 'relation', relation };
  if (column) return { kind: 'column', column };
  if (inner) return { kind: 'embedded', embedded: inner };
  const primary = table && primaryBehind(table, name);
  if (primary) return { kind: 'primary', relation: relationOf(table, primary.link), ...primary };

  const names = table
    ? [...table.shape.fields.filter((field) => !field.internal), ...table.shape.collections].map(
        (m) => m.name,
      )
    : [...holder.columns, ...holder.relations, ...holder.embeddeds].map(({ propertyName }) => propertyName);
  throw new UsageError(
    `${place.path} has no stored field "${name}". It has ${[...new Set(names)].join(', ')}.`,
  );
}

/** A getter such as `primaryAddress` type-checks in a query, so it has to work there. */
function primaryBehind({ shape, collections }: Table, name: string): Primary | undefined {
  const offered: Primary[] = [];
  const result = probeGetter(shape.type, name, (property) => {
    const link = collections.find((own) => own.shape.property === property);
    const primaryOf = (flag?: string): Primary | undefined =>
      link && offered[offered.push({ link, flag }) - 1];
    return { primary: primaryOf(), primaryOf };
  });
  return offered.find((primary) => primary === result);
}
