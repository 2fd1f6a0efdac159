import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryRunner } from 'typeorm';
import { ConflictError } from '../../domain/errors';
import type { EntityState } from '../../domain/state/entity-state';

/** One write's hold on its connection and its roots. */
export class Turn {
  isOver = false;
  readonly over: Promise<void>;
  private resolve = (): void => undefined;

  constructor(
    readonly runner: QueryRunner | undefined,
    private readonly outer: Turn | undefined,
  ) {
    this.over = new Promise((resolve) => (this.resolve = resolve));
  }

  /** The unfinished writes whose listeners led to this one, innermost first. */
  get enclosing(): Turn[] {
    const { outer } = this;
    return outer ? [outer, ...outer.enclosing].filter((turn) => !turn.isOver) : [];
  }

  /** Runs users' code. A write that it starts belongs to this turn, and does not wait for the turn to end. */
  lend<T>(work: () => Promise<T>): Promise<T> {
    return lender.run(this, work);
  }

  end(): void {
    this.isOver = true;
    this.resolve();
  }
}

const lender = new AsyncLocalStorage<Turn>();
const lastInQueue = new WeakMap<QueryRunner | Turn, Turn>();
const holders = new WeakMap<EntityState, Turn>();

/** Whether the running code was called by a write of this root, as a listener or for a cascade. */
export function isBeingWritten(root: EntityState): boolean {
  const [holder, turn] = [holders.get(root), lender.getStore()];
  return !!holder && !!turn && [turn, ...turn.enclosing].includes(holder);
}

/**
 * Runs `work` once no other write has its connection or any of its roots. Two saves of one object would both write
 * its changes, and two on one connection would mix their savepoints. A write holds no root while it waits, and a
 * listener's write never waits for a root, so turns cannot deadlock.
 */
export async function inTurn<T>(
  runner: QueryRunner | undefined,
  roots: readonly EntityState[],
  work: (turn: Turn) => Promise<T>,
): Promise<T> {
  const turn = new Turn(runner, lender.getStore());
  const { enclosing } = turn;
  const isFree = (holder: Turn | undefined): boolean => !holder || holder.isOver;
  const findTaken = (): EntityState | undefined =>
    roots.find((root) => !isFree(holders.get(root)) && !enclosing.includes(holders.get(root) as Turn));
  try {
    if (runner) {
      const queue = enclosing.find((outer) => outer.runner === runner) ?? runner;
      const earlier = lastInQueue.get(queue);
      lastInQueue.set(queue, turn);
      await earlier?.over;
    }
    for (let taken = findTaken(); taken; taken = findTaken()) {
      if (enclosing.length > 0)
        throw new ConflictError(`A listener saved ${taken.label} while another save had it.`);
      await holders.get(taken)?.over;
    }
    for (const root of roots) if (isFree(holders.get(root))) holders.set(root, turn);
    return await work(turn);
  } finally {
    for (const root of roots) if (holders.get(root) === turn) holders.delete(root);
    turn.end();
  }
}
