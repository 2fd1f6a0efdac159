import { AsyncLocalStorage } from 'node:async_hooks';

/** One write's hold on its roots and its connection. */
export class Turn {
  over = false;

  constructor(
    readonly keys: readonly object[],
    readonly outer: Turn | undefined,
  ) {}

  /** Runs users' code. A write that it starts belongs to this turn, and does not wait for the turn to end. */
  lend<T>(work: () => Promise<T>): Promise<T> {
    return lender.run(this, work);
  }
}

const lender = new AsyncLocalStorage<Turn>();
const queues = new WeakMap<object, Promise<void>>();

/**
 * Runs `work` once every earlier write that shares a key with it has ended. Two saves of one object would both
 * write its changes, and two on one connection would mix their savepoints.
 */
export async function inTurn<T>(keys: readonly object[], work: (turn: Turn) => Promise<T>): Promise<T> {
  const outer = lender.getStore();
  const turn = new Turn(keys, outer);
  const own = outer ? keys.map((key) => holderOf(key, outer) ?? key) : keys;
  const earlier = new Set(own.map((key) => queues.get(key)));
  earlier.delete(undefined);

  let end = (): void => undefined;
  const ended = new Promise<void>((resolve) => (end = resolve));
  for (const key of own) queues.set(key, ended);
  try {
    for (const write of earlier) await write;
    return await work(turn);
  } finally {
    turn.over = true;
    for (const key of own) if (queues.get(key) === ended) queues.delete(key);
    end();
  }
}

function holderOf(key: object, turn: Turn | undefined): Turn | undefined {
  return !turn || (!turn.over && turn.keys.includes(key)) ? turn : holderOf(key, turn.outer);
}
