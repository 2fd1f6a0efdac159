import type { EntityManager } from 'typeorm';
import type { PendingChanges } from '../../domain/pending/unsaved-rows';
import type { Values } from '../../domain/shape/property-bags';
import { copyValue } from '../../domain/shape/values';
import type { CollectionState } from '../../domain/state/collection-state';
import type { EntityState } from '../../domain/state/entity-state';
import type { AggregateRoot } from '../../mapping/aggregate-root';
import type { Turn } from '../transactions/turns';
import type { Generated } from './generated-values';

/** One row that a save added, changed or removed. */
export interface EntityChange {
  /** The name of the entity's class. */
  readonly entity: string;
  readonly id: unknown;
  /** For an item: the name of its collection. */
  readonly collection?: string;
  /** For an item: the id of its owner. */
  readonly ownerId?: unknown;
  /** For an item that moved within the aggregate: the id of the owner that it left. */
  readonly formerOwnerId?: unknown;
  /** The columns by their public names. Absent for an added row. */
  readonly before?: Readonly<Record<string, unknown>>;
  /** Absent for a removed row. */
  readonly after?: Readonly<Record<string, unknown>>;
}

/** What one save did to one root. The lists hold copies, and include the root's own row where it changed. */
export interface AggregateChange {
  /** The object that was saved, which may have changed again since. */
  readonly root: AggregateRoot;
  /** The name of the root's class. */
  readonly entity: string;
  readonly id: unknown;
  /** The version that the save stored; for a removal, the last one. */
  readonly version: number;
  readonly added: readonly EntityChange[];
  readonly changed: readonly EntityChange[];
  readonly removed: readonly EntityChange[];
}

/** See `GuardedDataSource.afterCommit`. */
export type AfterCommitListener = (change: AggregateChange) => unknown;

/** See `GuardedDataSource.inTransaction`. Write through `manager` to be part of the transaction. */
export type InTransactionListener = (change: AggregateChange, manager: EntityManager) => unknown;

export class ChangeListeners {
  private readonly afterCommit = new Set<(change: AggregateChange) => Promise<void>>();
  private readonly inTransaction = new Set<InTransactionListener>();

  get any(): boolean {
    return this.afterCommit.size + this.inTransaction.size > 0;
  }

  addAfterCommit(listener: AfterCommitListener, onError: (error: unknown) => void = warn): () => void {
    const guarded = async (change: AggregateChange): Promise<void> => {
      try {
        await listener(change);
      } catch (error) {
        onError(error);
      }
    };
    this.afterCommit.add(guarded);
    return () => void this.afterCommit.delete(guarded);
  }

  addInTransaction(listener: InTransactionListener): () => void {
    this.inTransaction.add(listener);
    return () => void this.inTransaction.delete(listener);
  }

  /** The call to make at the commit. Listeners are not awaited: the connection is still in use, and a listener that waited for another could starve the pool. */
  afterCommitOf(change: AggregateChange): () => void {
    return () => {
      for (const listener of this.afterCommit) listener(change).catch(warn);
    };
  }

  async notifyInTransaction(
    changes: readonly AggregateChange[],
    manager: EntityManager,
    turn: Turn,
  ): Promise<void> {
    if (this.inTransaction.size === 0) return;
    await turn.lend(async () => {
      for (const change of changes)
        for (const listener of this.inTransaction) await listener(change, manager);
    });
  }
}

function warn(error: unknown): void {
  process.emitWarning(`An afterCommit listener failed: ${String(error)}`, {
    code: 'TYPEORM_GUARDED_LISTENER',
  });
}

/** Call before the changes are taken as stored. */
export function describeChange(
  { root, inserts, updates, deletes }: PendingChanges,
  generated: Generated,
): AggregateChange {
  const describe = (
    state: EntityState,
    holder: CollectionState | undefined,
    values?: Values,
  ): EntityChange => {
    const { stored, shape } = state;
    const former = stored?.holder !== holder ? stored?.holder : undefined;
    return {
      entity: shape.name,
      id: generated.keyOf(state),
      ...(holder && { collection: holder.shape.name, ownerId: generated.keyOf(holder.owner) }),
      ...(former && { formerOwnerId: generated.keyOf(former.owner) }),
      ...(stored && { before: columnsOf(state, stored.values) }),
      ...(values && { after: columnsOf(state, { ...values, ...generated.get(state) }) }),
    };
  };
  return {
    root: root.entity as unknown as AggregateRoot,
    entity: root.shape.name,
    id: generated.keyOf(root),
    version: (generated.get(root)?.version ?? root.current.version) as number,
    added: inserts.map(({ state, holder, values }) => describe(state, holder, values)),
    changed: updates
      .filter(({ state, changed }) => state !== root || changed.length > 0)
      .map(({ state, holder, values }) => describe(state, holder, values)),
    removed: deletes.map((state) => describe(state, state.stored?.holder)),
  };
}

function columnsOf({ shape }: EntityState, values: Values): Values {
  const shown = shape.fields.filter((field) => field.kind === 'value' && !field.internal);
  return Object.fromEntries(shown.map(({ name, property }) => [name, copyValue(values[property])]));
}
