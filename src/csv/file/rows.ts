import { finished } from 'node:stream/promises';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseText } from 'csv-parse/sync';
import { readText } from './encoding';
import { FileError } from './file-error';

/** A row may have this many characters. */
const MAX_ROW_LENGTH = 256 * 1024;

export interface Row {
  /** The line that the row starts on, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether an empty line stands above it. */
  readonly followsGap?: boolean;
}

export interface Dialect {
  readonly encoding: string;
  readonly delimiter: string;
}

/** The rows of a file that are not empty, with their cells trimmed. Those before a damaged row are all given. */
export async function* readRows(path: string, { encoding, delimiter }: Dialect): AsyncGenerator<Row> {
  const options: Options = { delimiter, record_delimiter: '\n', relax_column_count: true, trim: true };
  const rows: Row[] = [];
  let line = 1;
  let followsGap = false;
  /** At least this much of the current row has been read. */
  let length = 0;
  const damage = (problem: string): FileError => new FileError(`${path}, line ${line}: ${problem}`);
  const unclosed = (): FileError =>
    damage('a quote is not closed. Close it, or double it inside a quoted cell.');
  const tooLong = (): FileError =>
    damage(`the row is longer than ${MAX_ROW_LENGTH} characters. A quote that is not closed can cause this.`);

  const collect = ({ record, raw }: { record: string[]; raw: string }): null => {
    const breaks = record.reduce(
      (sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
      0,
    );
    if (raw.length > MAX_ROW_LENGTH) throw tooLong();
    if (breaks > 0 && endsQuoteBadly(raw, options)) throw unclosed();
    const cells = record.map((cell) => cell.trim());
    if (cells.some(Boolean)) rows.push({ line, cells, followsGap });
    followsGap = !cells.some(Boolean);
    line += 1 + breaks;
    length = 0;
    return null;
  };
  // Quotes are relaxed for cells such as 5" pipe. Rows bypass the stream, which drops those it holds on an error.
  const parser = parse({ ...options, relax_quotes: true, raw: true, on_record: collect as never }).resume();
  const ended = finished(parser).catch((error: unknown) => error);

  for await (const text of readText(path, encoding)) {
    length += text.length;
    await new Promise((resolve) => parser.write(text, resolve));
    yield* rows.splice(0);
    if (parser.errored) break;
    if (length > MAX_ROW_LENGTH) throw tooLong();
  }
  parser.end();
  const error = await ended;
  yield* rows;
  if (error) throw error instanceof CsvError ? unclosed() : (error as Error);
}

/** A quote that is not closed swallows the rows after it, up to the next quote, which then stands in the wrong place. */
function endsQuoteBadly(raw: string, options: Options): boolean {
  try {
    parseText(raw, options);
    return false;
  } catch (error) {
    return (error as CsvError).code !== 'INVALID_OPENING_QUOTE';
  }
}
