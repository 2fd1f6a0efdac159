import type { CollectionState } from '../../domain/collection-state';
import type { EntityState } from '../../domain/entity-state';
import type { PendingChanges } from '../../domain/pending-changes';
import { customRuleCollections } from '../../domain/walk';
import type { Table } from '../../schema/table';
import { tableOf } from '../context';
import { loadLate } from '../read/late-load';
import type { Loadable } from '../read/select-plan';
import type { Write } from './write';

/**
 * Loads what a write depends on but the roots may lack: the rest of a changed collection that TypeORM loaded,
 * the collections that a custom rule reads, and all that lies below a removed row. Returns `undefined` when
 * nothing is lacking.
 */
export function completeAggregates(
  write: Write,
  changes: readonly PendingChanges[],
): Promise<void> | undefined {
  const { context, runner, mode } = write;
  if (mode !== 'save' && mode !== 'remove') return undefined;
  const loads = new Map<Table, { roots: EntityState[]; links: Set<Loadable> }>();

  for (const { root, collections, deletes } of changes) {
    if (!root.stored) continue;
    const table = tableOf(context, root.shape.type);
    const needed = [
      ...collections.keys(),
      ...deletes.flatMap((state) => state.collections),
      ...(mode === 'save' ? customRuleCollections(root) : []),
    ];
    const links: Loadable[] = needed
      .filter((collection) => !collection.loaded || !collection.whole)
      .map(linkOf);
    if (mode === 'remove') {
      links.push(...table.parts.filter(({ shape }) => root.stored?.values[shape.property] === undefined));
    }
    if (links.length === 0) continue;
    const load = loads.get(table) ?? { roots: [], links: new Set() };
    loads.set(table, load);
    load.roots.push(root);
    for (const link of links) load.links.add(link);
  }

  function linkOf({ owner, shape }: CollectionState): Loadable {
    return tableOf(context, owner.shape.type).collections[owner.shape.collections.indexOf(shape)];
  }
  async function loadAll(): Promise<void> {
    for (const [table, { roots, links }] of loads)
      await loadLate(runner, table, roots, links, mode === 'remove');
  }
  return loads.size > 0 ? loadAll() : undefined;
}
