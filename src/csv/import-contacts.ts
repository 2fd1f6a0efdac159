import { UsageError } from '../domain/errors';
import { countryCode } from '../entities/fields/country';
import { LIMITS } from '../entities/fields/limits';
import { aggregates } from '../orm/aggregates';
import { managerOf, type Source } from '../orm/context/context';
import { type ContactFile, openContactFile } from './contact-file';
import { type ContactKind, type ContactRecord, type Kind, kindOf } from './contact-record';
import { Importer } from './importer';
import { continues } from './read-record';
import { RejectsFile } from './rejects-file';
import type { Row } from './rows';
import { DatabaseStore, MemoryStore, type Store } from './stores';

/** Options of `importContacts` and `previewImport`. */
export interface ImportOptions {
  /** Defaults to `customer`. */
  readonly as?: ContactKind;
  /** The country of the addresses and phone numbers for which the file names none. */
  readonly country?: string;
  /** Fields by header, for columns that are not recognised: `{ Stadt: 'city', Notes: 'ignore' }`. */
  readonly map?: Readonly<Record<string, string>>;
  /** Needed only for a file that is not Unicode or Windows-1252. */
  readonly encoding?: string;
  /** The path of a CSV file to write rejected rows to. */
  readonly rejects?: string;
  readonly onProgress?: (rowsDone: number, rowsInAll: number) => void;
}

/** What an import did. `read` is always `stored + merged + rejected`. */
export interface ImportReport {
  readonly encoding: string;
  readonly delimiter: string;
  readonly usedColumns: readonly { readonly header: string; readonly field: string }[];
  readonly ignoredColumns: readonly string[];
  /** The rows below the header that are not empty. */
  readonly read: number;
  /** Rows that became a new record. */
  readonly stored: number;
  /** Rows that belong to a record from an earlier row or an earlier import. */
  readonly merged: number;
  readonly rejected: number;
  /** Addresses, phones and emails that a record had twice. */
  readonly repeatedValues: number;
  /** Addresses that were left out because they had only a country or a region. */
  readonly placelessAddresses: number;
  /** The first 100 rejected rows. The rejects file has them all. */
  readonly rejections: readonly { readonly line: number; readonly reason: string }[];
}

const BATCH = { rows: 250, characters: 1_000_000 };
const REPORTED_REJECTIONS = 100;

/**
 * Streams a CSV or TSV file into the contact tables, through the domain methods. Each batch of rows is a
 * transaction, so an import that was interrupted can be run again.
 */
export async function importContacts(
  source: Source,
  path: string,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const kind = kindOf(options.as);
  // Finds out about missing tables before a long file is read, and for a file with no rows.
  await aggregates(kind.type, source).find({ take: 0 });
  return run(path, kind, new DatabaseStore(managerOf(source), kind), options);
}

/** A dry run with no database: the report, and the records that an import into empty tables would store. */
export async function previewImport(
  path: string,
  options: ImportOptions = {},
): Promise<{ readonly report: ImportReport; readonly records: Iterable<ContactRecord> }> {
  const kind = kindOf(options.as);
  const store = new MemoryStore(kind);
  return {
    report: await run(path, kind, store, options),
    records: { [Symbol.iterator]: () => store.records() },
  };
}

async function run(path: string, kind: Kind, store: Store, options: ImportOptions): Promise<ImportReport> {
  const country = options.country === undefined ? undefined : countryCode(options.country);
  if (options.country !== undefined && !country) {
    throw new UsageError(`"${options.country}" is not one country's name or ISO 3166 code.`);
  }
  const file = await openContactFile(path, kind.name, options);
  const { header, fields } = file.layout;
  const rejectsFile =
    options.rejects === undefined ? undefined : await RejectsFile.open(options.rejects, path, header);
  const importer = new Importer(file.layout, kind, country, store);
  const counts = { read: 0, stored: 0, merged: 0, rejected: 0, repeatedValues: 0, placelessAddresses: 0 };
  const rejections: { line: number; reason: string }[] = [];

  for await (const batch of batches(file)) {
    const outcomes = await importer.importBatch(batch);
    const rejects = outcomes.flatMap((outcome) => outcome.rejects);
    await rejectsFile?.add(rejects);
    for (const { line, reason } of rejects.slice(0, REPORTED_REJECTIONS - rejections.length))
      rejections.push({ line, reason });
    counts.read += batch.flat().length;
    counts.rejected += rejects.length;
    for (const { stored, merged, repeats, placeless } of outcomes) {
      counts.stored += stored;
      counts.merged += merged;
      counts.repeatedValues += repeats;
      counts.placelessAddresses += placeless;
    }
    options.onProgress?.(counts.read, file.rowCount);
  }

  return {
    encoding: file.encoding,
    delimiter: file.delimiter,
    usedColumns: header.flatMap((title, index) =>
      fields[index] ? { header: title, field: fields[index] } : [],
    ),
    ignoredColumns: header.filter((title, index) => title && !fields[index]),
    ...counts,
    rejections,
  };
}

/** Batches of records, each record as its rows. */
async function* batches(file: ContactFile): AsyncGenerator<Row[][]> {
  let [batch, rows, characters]: [Row[][], number, number] = [[], 0, 0];
  for await (const row of file.rows()) {
    const last = batch.at(-1);
    if (last && last.length < LIMITS.items && continues(file.layout, last[0], row)) last.push(row);
    else if (rows < BATCH.rows && characters < BATCH.characters) batch.push([row]);
    else {
      yield batch;
      [batch, rows, characters] = [[[row]], 0, 0];
    }
    rows++;
    characters += row.cells.reduce((sum, cell) => sum + cell.length + 1, 0);
  }
  if (batch.length > 0) yield batch;
}
