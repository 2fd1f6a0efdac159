import type { DataSource } from 'typeorm';
import { address, contact, type Contender, summarize } from './data';

/** One row of the comparison. Only `run` is timed. */
export interface Workload {
  readonly name: string;
  readonly rounds: number;
  readonly method: 'loadOne' | 'loadMany' | 'addPrimary' | 'create';
  run(contender: Required<Contender>, round: number): Promise<unknown>;
  /** Gives what must be the same for all contenders, and puts the database back as it was. */
  outcome(result: unknown, round: number): Promise<unknown>;
}

const ADDED = address(999_999);
const NEW_CONTACTS = Array.from({ length: 1000 }, (_, n) => contact(n));
const sorted = async (facts: unknown): Promise<string[]> => (facts as string[]).flat().sort();

/** `ids` are stored contacts of the usual size, and `largeId` has 1,000 addresses. */
export function workloads(source: DataSource, ids: readonly string[], largeId: string): Workload[] {
  const pick = (round: number): string => ids[round % ids.length];

  const addingPrimary = (name: string, rounds: number, idFor: (round: number) => string): Workload => ({
    name,
    rounds,
    method: 'addPrimary',
    run: (contender, round) => contender.addPrimary(idFor(round), ADDED),
    outcome: (_result, round) =>
      source.transaction(async (manager) => {
        const id = [idFor(round)];
        const stored = await manager.query(
          `SELECT version, count(*), array_agg(duplicate_key) FILTER (WHERE is_primary) AS primaries
             FROM contact_info c JOIN contact_address ON contact_info_id = c.id WHERE c.id = $1 GROUP BY 1`,
          id,
        );
        await manager.query('DELETE FROM contact_address WHERE contact_info_id = $1 AND is_primary', id);
        await manager.query(
          'UPDATE contact_address SET is_primary = true WHERE contact_info_id = $1 AND position = 0',
          id,
        );
        await manager.query('UPDATE contact_info SET version = 1 WHERE id = $1', id);
        return stored;
      }),
  });

  return [
    {
      name: 'Load one contact',
      rounds: 1500,
      method: 'loadOne',
      run: async (contender, round) => summarize(await contender.loadOne(pick(round))),
      outcome: sorted,
    },
    addingPrimary('Load, add a new primary address, save', 500, pick),
    {
      name: 'Load 1,000 contacts',
      rounds: 21,
      method: 'loadMany',
      run: async (contender) => (await contender.loadMany(ids.slice(0, 1000))).map(summarize),
      outcome: sorted,
    },
    {
      name: 'Create 1,000 contacts',
      rounds: 11,
      method: 'create',
      run: (contender) => contender.create(NEW_CONTACTS),
      async outcome(created) {
        const digests = ['address', 'phone', 'email'].map(
          (
            kind,
          ) => `(SELECT md5(string_agg(row, '' ORDER BY row)) FROM (SELECT (to_jsonb(i) - 'id' - 'contact_info_id')::text
            AS row FROM contact_${kind} i WHERE contact_info_id = ANY($1)) rows) AS ${kind}`,
        );
        const stored: unknown = await source.query(`SELECT ${digests.join(', ')}`, [created]);
        await source.query('DELETE FROM contact_info WHERE id = ANY($1)', [created]);
        await source.query('VACUUM');
        return stored;
      },
    },
    addingPrimary('Load a contact with 1,000 addresses, add a primary, save', 25, () => largeId),
  ];
}
