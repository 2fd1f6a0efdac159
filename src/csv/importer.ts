import { RuleViolationError } from '../domain/errors';
import type { Party } from '../entities/party';
import { createFrom, mergeInto } from './apply-record';
import type { ContactRecord, Kind } from './contact-record';
import { ContentIds } from './identity';
import type { Layout } from './layout';
import { readRecord } from './read-record';
import { type Reject, REJECT_COLUMNS } from './rejects-file';
import type { Row } from './rows';
import type { Merge, Store } from './stores';

/** What became of one record's rows. */
export interface Outcome {
  readonly stored: number;
  readonly merged: number;
  readonly rejects: readonly Reject[];
  readonly repeats: number;
  readonly placeless: number;
}

interface Entry {
  readonly rows: readonly Row[];
  readonly record: ContactRecord;
  readonly party: Party;
  readonly repeats: number;
  readonly placeless: number;
}

/** Turns the rows of records into owners, and stores or merges them a batch at a time. */
export class Importer {
  private readonly ids: ContentIds;
  private readonly ignored: readonly number[];

  constructor(
    private readonly layout: Layout,
    private readonly kind: Kind,
    private readonly country: string | undefined,
    private readonly store: Store,
  ) {
    this.ids = new ContentIds(kind);
    this.ignored = layout.header.flatMap((title, index) =>
      layout.fields[index] || REJECT_COLUMNS.includes(title) ? [] : index,
    );
  }

  async importBatch(records: readonly (readonly Row[])[]): Promise<Outcome[]> {
    const read = records.map((rows) => orRejected(rows, () => this.read(rows)));
    const entries = read.filter((entry) => 'party' in entry);
    const ids = entries.map(({ party }) => party.id);
    const references = entries.flatMap(({ party }) => party.reference ?? []);
    let isRetry = false;
    return this.store.update(ids, references, (found) => {
      // Merging changes the new owners, so a second attempt makes them afresh.
      const fresh = read.map((entry) => (isRetry && 'party' in entry ? this.read(entry.rows) : entry));
      isRetry = true;
      return this.merge(fresh, found);
    });
  }

  private read(rows: readonly Row[]): Entry {
    const { record, uuid, placeless } = readRecord(this.layout, rows, this.kind, this.country);
    const { party, repeats } = createFrom(record, this.kind);
    const otherCells = (): string[] => this.ignored.map((index) => rows[0].cells[index] ?? '');
    Object.assign(party, { id: uuid ?? (party.reference ? party.id : this.ids.idFor(record, otherCells())) });
    return { rows, record, party, repeats, placeless };
  }

  private merge(entries: readonly (Entry | Outcome)[], found: readonly Party[]): Merge<Outcome[]> {
    const byId = new Map<string, Party>();
    const byReference = new Map<string | null, Party>();
    const keep = (party: Party): void => {
      byId.set(party.id, party);
      if (party.reference) byReference.set(party.reference, party);
    };
    found.forEach(keep);

    const result = entries.map((entry) => {
      if (!('party' in entry)) return entry;
      const { rows, record, party, repeats, placeless } = entry;
      const match = byId.get(party.id) ?? byReference.get(party.reference);
      return orRejected(rows, (): Outcome => {
        if (match) mergeInto(match, record, this.kind);
        else keep(party);
        const stored = match ? 0 : 1;
        return { stored, merged: rows.length - stored, rejects: [], repeats, placeless };
      });
    });
    return { parties: [...byId.values()], result };
  }
}

/** All the rows of a record are rejected together, so that none of it is stored in part. */
function orRejected<T>(rows: readonly Row[], work: () => T): T | Outcome {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RuleViolationError)) throw error;
    const reason = error.violations
      .map(({ path, message }) => `${path.replace(/^contactInfo\./, '') || 'The row'} ${message}`)
      .join('; ');
    return {
      stored: 0,
      merged: 0,
      rejects: rows.map((row) => ({ ...row, reason })),
      repeats: 0,
      placeless: 0,
    };
  }
}
