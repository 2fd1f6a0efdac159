import type { QueryRunner } from 'typeorm';
import type { CollectionState } from '../domain/collection-state';
import type { EntityState } from '../domain/entity-state';
import { keyText } from '../domain/input';
import { StateLink } from '../domain/state-link';

/** One root's part in one save. */
export interface LogEntry {
  readonly root: EntityState;
  /** The collections that the save changed. */
  readonly collections: Iterable<CollectionState>;
  /** Puts memory back as it was before the save. */
  undo(): void;
  committed?(): void;
}

const logs = new WeakMap<QueryRunner, TransactionLog>();
/** The open transaction that last saved a root. */
const holders = new WeakMap<EntityState, { readonly log: TransactionLog; count: number }>();

/** Present once the runner has saved a root. */
export function logOf(runner: QueryRunner): TransactionLog | undefined {
  return logs.get(runner);
}

export function openLog(runner: QueryRunner): TransactionLog {
  let log = logs.get(runner);
  if (!log) logs.set(runner, (log = new TransactionLog()));
  return log;
}

export function isHeldElsewhere(root: EntityState, runner: QueryRunner | undefined): boolean {
  const holder = holders.get(root);
  return holder !== undefined && holder.log !== (runner && logs.get(runner));
}

/** The saves of an open transaction, so that memory can follow it when it ends. */
export class TransactionLog {
  readonly entries: LogEntry[] = [];
  private copies: WeakRef<object>[] = [];

  record(entry: LogEntry): void {
    this.entries.push(entry);
    const holder = holders.get(entry.root);
    if (holder) holder.count++;
    else holders.set(entry.root, { log: this, count: 1 });
  }

  /** A root loaded now may show changes that are never committed. */
  noteLoaded(root: object): void {
    if (this.entries.length > 0) this.copies.push(new WeakRef(root));
  }

  commit(): void {
    for (const entry of this.take(0)) entry.committed?.();
    this.copies = [];
  }

  /** Undoes all but the first `keep` entries. */
  rollBack(keep = 0): void {
    const lost = new Set<string>();
    for (const entry of this.take(keep).reverse()) {
      if (this.copies.length > 0) lost.add(versionOf(entry.root));
      entry.undo();
    }
    // Another writer will reuse the version number, so the version check would not catch such a copy.
    for (const copy of lost.size > 0 ? this.copies : []) {
      const state = StateLink.get(copy.deref() ?? {});
      if (state && lost.has(versionOf(state))) state.void = 'was loaded in a transaction that rolled back';
    }
    if (keep === 0) this.copies = [];
  }

  private take(start: number): LogEntry[] {
    const taken = this.entries.splice(start);
    for (const { root } of taken) {
      const holder = holders.get(root);
      if (holder && --holder.count === 0) holders.delete(root);
    }
    return taken;
  }
}

function versionOf({ shape, key, current }: EntityState): string {
  return `${shape.name} ${String(current.version)} ${keyText(shape, key)}`;
}
