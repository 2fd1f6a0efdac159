import type { EntityMetadata } from 'typeorm';
import { UsageError } from '../../domain/errors';
import {
  isJunction,
  linksOf,
  relationOf,
  valueKeyOf,
  type Junction,
  type Relation,
  type Table,
} from '../../schema/table';
import type { Tables } from '../../schema/tables';
import { targetOf, type Loadable } from './select-plan';

/** What to load for an entity: all that its own statement can bring, and the relations that lead out of it. */
export interface LoadRequest {
  readonly links: ReadonlySet<Loadable>;
  readonly exits: readonly Exit[];
}

/** A plain relation or a collection of links, and what to load for the entities that it leads to. */
export interface Exit {
  /** The collections and parts on the way to the entity that has it. */
  readonly way: readonly Loadable[];
  readonly metadata: EntityMetadata;
  readonly relation: Relation;
  readonly junction: Junction | undefined;
  readonly beyond: LoadRequest;
}

const NOTHING: LoadRequest = { links: new Set(), exits: [] };
const MAX_STEPS = 100;

/** Reads paths such as `groups.sets` and `lines.product.maker`. `isOwned` is for items that come with their owner. */
export function resolveLoadPaths(
  tables: Tables,
  metadata: EntityMetadata,
  paths: readonly string[] | undefined,
  isOwned = false,
): LoadRequest {
  if (paths === undefined) return NOTHING;
  if (!Array.isArray(paths)) throw new UsageError('`load` must be an array of names.');
  const split = paths.map((path) => String(path).split('.'));
  if (split.some(({ length }) => length > MAX_STEPS))
    throw new UsageError(`A path to load has at most ${MAX_STEPS} names.`);
  return requestFor(tables, metadata, split, isOwned);
}

function requestFor(
  tables: Tables,
  start: EntityMetadata,
  paths: readonly string[][],
  isOwned = false,
): LoadRequest {
  const [links, exits] = [new Set<Loadable>(), [] as Exit[]];
  const visit = (metadata: EntityMetadata, way: readonly Loadable[], own: readonly string[][]): void => {
    const table = tables.get(metadata.target);
    // Collections load only with their root, and not for an item that a plain relation has led to.
    const owned = table && (isOwned || way.length > 0 || table.shape.isRoot) ? linksOf(table) : [];
    for (const name of new Set(own.map(([first]) => first))) {
      const rest = own.flatMap(([first, ...others]) => (first === name && others.length > 0 ? [others] : []));
      const link = owned.find(({ shape }) => shape.name === name);
      if (link) links.add(link);
      if (link && !isJunction(link)) visit(targetOf(link).metadata, [...way, link], rest);
      else if (!link || rest.length > 0) {
        const relation = link ? relationOf(link.owner, link) : plainRelation(metadata, table, owned, name);
        exits.push({
          way,
          metadata,
          relation,
          junction: link,
          beyond: requestFor(tables, relation.inverseEntityMetadata, rest),
        });
      }
    }
  };
  visit(start, [], paths);
  return { links, exits };
}

function plainRelation(
  metadata: EntityMetadata,
  table: Table | undefined,
  owned: readonly Loadable[],
  name: string,
): Relation {
  const named = new Map<string, Relation>();
  for (const relation of metadata.relations) {
    const field = table?.variants
      .map(({ shape }) => shape.fieldsByProperty.get(valueKeyOf(relation)))
      .find(Boolean);
    if (!relation.embeddedMetadata && (!table || field))
      named.set(field?.name ?? relation.propertyName, relation);
  }
  const relation = named.get(name);
  if (relation) return relation;
  const names = [...new Set([...owned.map(({ shape }) => shape.name), ...named.keys()])].join(', ') || 'none';
  throw new UsageError(
    `${metadata.name} has no collection "${name}" to load, and no such relation. It has ${names}.`,
  );
}
