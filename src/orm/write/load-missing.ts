import type { PendingChanges } from '../../domain/pending/unsaved-rows';
import type { CollectionState } from '../../domain/state/collection-state';
import type { EntityState } from '../../domain/state/entity-state';
import { homeOf } from '../../domain/state/home';
import { isKnown } from '../../domain/state/parts';
import { customRuleCollections, walk } from '../../domain/state/walk';
import type { Table } from '../../schema/table';
import { linkOf, tableOf } from '../context/context';
import { loadLate, staleError } from '../read/late-load';
import type { Loadable } from '../read/select-plan';
import type { Write } from './save-call';

/** What a write depends on but a root may lack. */
export interface Lack {
  readonly root: EntityState;
  readonly collections: readonly CollectionState[];
  /** The properties of `@OwnsOne` fields whose stored value is not known. */
  readonly parts: readonly string[];
}

/**
 * A write needs all of a changed collection that TypeORM loaded, all that lies below a removed row, and whatever a
 * custom rule may read.
 */
export function lacksOf({ mode }: Write, { root, collections, deletes }: PendingChanges): Lack[] {
  const { stored, shape, current } = root;
  if (mode !== 'save' && mode !== 'remove') return [];
  const needed = [...collections.keys(), ...deletes.flatMap((state) => state.collections)];
  if (mode === 'save' && shape.hasCustomRules) {
    for (const collection of customRuleCollections(root)) needed.push(collection);
    walk(root, (state) => needed.push(...state.collections.filter(({ loaded }) => loaded)));
  }

  const parts = shape.parts
    .filter(
      (part) =>
        stored &&
        !isKnown(part, stored.values) &&
        (mode === 'remove' || current[part.property] !== stored.values[part.property]),
    )
    .map(({ property }) => property);
  return [
    ...needed.filter((own) => isIncomplete(own) && !(own.shape.isLarge && own.isWindow)).map(lackOf),
    ...(parts.length > 0 ? [{ root, collections: [], parts }] : []),
  ];
}

/** An adopted item's collections load under the root that has its row. */
export function lackOf(collection: CollectionState): Lack {
  return { root: homeOf(collection.owner) ?? collection.owner.root, collections: [collection], parts: [] };
}

/** Loads it, with one statement for each kind of root. */
export async function complete({ context, runner, mode }: Write, lacks: readonly Lack[]): Promise<void> {
  const tableFor = ({ shape }: EntityState): Table => tableOf(context, shape.type);
  for (const table of new Set(lacks.map(({ root }) => tableFor(root)))) {
    const own = lacks.filter(({ root }) => root.shape === table.shape);
    const links = own.flatMap(({ collections, parts }): Loadable[] => [
      ...collections.map((collection) => linkOf(context, collection)),
      ...table.parts.filter(({ shape }) => parts.includes(shape.property)),
    ]);
    await loadLate(
      runner,
      table,
      [...new Set(own.map(({ root }) => root))],
      new Set(links),
      mode === 'remove',
    );
  }
  // The collection's owner has gone, by a write that did not raise the version.
  const stale = lacks.find(({ collections }) => collections.some(isIncomplete));
  if (stale) throw staleError(stale.root);
}

function isIncomplete({ loaded, whole }: CollectionState): boolean {
  return !loaded || !whole;
}
