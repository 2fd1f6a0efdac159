import { setTimeout as sleep } from 'node:timers/promises';
import { type EntityManager, In } from 'typeorm';
import { ConflictError, RuleViolationError } from '../domain/errors';
import type { Party } from '../entities/party';
import { aggregates } from '../orm/aggregates';
import { createFrom } from './apply-record';
import { type ContactRecord, type Kind, toRecord } from './contact-record';

const ATTEMPTS = 8;

export interface Merge<Result> {
  readonly parties: readonly Party[];
  readonly result: Result;
}

/** Where an import puts its records. */
export interface Store {
  /** Finds the owners with these ids or references, lets `merge` work on them, and stores what it returns. */
  update<Result>(
    ids: string[],
    references: string[],
    merge: (found: Party[]) => Merge<Result>,
  ): Promise<Result>;
}

export class DatabaseStore implements Store {
  constructor(
    private readonly manager: EntityManager,
    private readonly kind: Kind,
  ) {}

  async update<Result>(
    ids: string[],
    references: string[],
    merge: (found: Party[]) => Merge<Result>,
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.manager.transaction(async (manager) => {
          const repository = aggregates(this.kind.type, manager);
          const { parties, result } = merge(
            await repository.find({ where: [{ id: In(ids) }, { reference: In(references) }] }),
          );
          await repository.save(parties);
          return result;
        });
      } catch (error) {
        // Another writer, perhaps a second import, has stored or changed one of these records meanwhile.
        const isRace =
          error instanceof ConflictError ||
          (error instanceof RuleViolationError && error.violations[0].rule === 'unique');
        if (!isRace || attempt === ATTEMPTS) throw error;
        await sleep(Math.random() * 50 * attempt);
      }
    }
  }
}

/** For a dry run. It keeps records as JSON, which takes a tenth of the memory of entities. */
export class MemoryStore implements Store {
  private readonly byId = new Map<string, string>();
  private readonly idsByReference = new Map<string, string>();

  constructor(private readonly kind: Kind) {}

  *records(): Generator<ContactRecord> {
    for (const json of this.byId.values()) yield JSON.parse(json) as ContactRecord;
  }

  update<Result>(
    ids: string[],
    references: string[],
    merge: (found: Party[]) => Merge<Result>,
  ): Promise<Result> {
    const wanted = new Set([
      ...ids,
      ...references.flatMap((reference) => this.idsByReference.get(reference) ?? []),
    ]);
    const found = [...wanted].flatMap((id) => {
      const json = this.byId.get(id);
      return json
        ? Object.assign(createFrom(JSON.parse(json) as ContactRecord, this.kind).party, { id })
        : [];
    });
    const { parties, result } = merge(found);
    for (const party of parties) {
      this.byId.set(party.id, JSON.stringify(toRecord(party, this.kind)));
      if (party.reference) this.idsByReference.set(party.reference, party.id);
    }
    return Promise.resolve(result);
  }
}
