import type { QueryRunner } from 'typeorm';
import { BroadcasterResult } from 'typeorm/subscriber/BroadcasterResult';

export const ROW_EVENTS = ['Insert', 'Update', 'Remove'] as const;

/** An after-event that has been held back. */
export interface HeldEvent {
  readonly kind: (typeof ROW_EVENTS)[number];
  send(): Promise<unknown>;
}

type Broadcast = (result: BroadcasterResult, ...details: unknown[]) => void;

/** Runs `work`, and returns the after-events that TypeORM would have sent for the rows that it wrote. */
export async function holdingEvents(runner: QueryRunner, work: () => Promise<unknown>): Promise<HeldEvent[]> {
  const broadcaster = runner.broadcaster as unknown as Record<string, Broadcast>;
  const held: HeldEvent[] = [];
  const restore = ROW_EVENTS.map((kind) => {
    const method = `broadcastAfter${kind}Event`;
    const original = broadcaster[method];
    broadcaster[method] = (_result, ...details) => {
      const send = (): Promise<unknown> => {
        const result = new BroadcasterResult();
        original.call(broadcaster, result, ...details);
        return result.wait();
      };
      held.push({ kind, send });
    };
    return () => (broadcaster[method] = original);
  });
  try {
    await work();
  } finally {
    for (const step of restore) step();
  }
  return held;
}
