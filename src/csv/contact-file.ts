import type { ContactKind } from './contact-record';
import { detectEncoding } from './encoding';
import { FileError } from './file-error';
import { normalizeHeader } from './headers';
import { type ColumnMap, hasName, type Layout, layoutOf, readColumnMap } from './layout';
import { type Dialect, readRows, type Row } from './rows';

const DELIMITERS = [',', ';', '\t', '|'];
/** The header must be among this many rows from the top. */
const HEADER_ROWS = 20;

export interface ContactFile extends Dialect {
  readonly layout: Layout;
  readonly rowCount: number;
  /** The rows below the header. */
  rows(): AsyncGenerator<Row>;
}

interface Candidate extends Dialect {
  readonly layout: Layout;
  readonly line: number;
  readonly score: number;
}

/** Works out how a file is written, and reads all of it once, so that damage is found before anything is stored. */
export async function openContactFile(
  path: string,
  kind: ContactKind,
  options: { readonly map?: ColumnMap; readonly encoding?: string },
): Promise<ContactFile> {
  const map = options.map ?? {};
  const encoding = await detectEncoding(path, options.encoding);
  const { delimiter, layout, line } = await findHeader(path, encoding, kind, map);

  const titles = layout.header.map(normalizeHeader);
  const absent = Object.keys(map).find((header) => !titles.includes(normalizeHeader(header)));
  if (absent !== undefined) throw new FileError(`${path} has no column "${absent}". ${describe(layout)}`);
  if (!hasName(layout)) {
    throw new FileError(
      `${path} has no column for a name. ${describe(layout)} Say which it is with --map "Header=name".`,
    );
  }

  async function* rows(): AsyncGenerator<Row> {
    for await (const row of readRows(path, { encoding, delimiter })) {
      // Files that were joined end to end repeat the header.
      if (row.line > line && !layout.header.every((title, index) => title === row.cells[index])) yield row;
    }
  }
  let rowCount = 0;
  for (const all = rows(); !(await all.next()).done;) rowCount++;
  return { encoding, delimiter, layout, rowCount, rows };
}

/** The header is the row, under any delimiter, with the most known titles. That passes over a title or a `sep=` line. */
async function findHeader(
  path: string,
  encoding: string,
  kind: ContactKind,
  map: ColumnMap,
): Promise<Candidate> {
  const mapped = readColumnMap(map, kind);
  const delimiters = [...DELIMITERS];
  const candidates: Candidate[] = [];
  let damage: unknown;

  for (const delimiter of delimiters) {
    let count = 0;
    try {
      for await (const { line, cells } of readRows(path, { encoding, delimiter })) {
        const declared = /^sep=(.)$/i.exec(cells[0])?.[1];
        if (declared && !delimiters.includes(declared)) delimiters.push(declared);
        const layout = layoutOf(cells, kind, mapped);
        if (!/^sep=/i.test(cells[0]))
          candidates.push({ encoding, delimiter, layout, line, score: layout.fields.filter(Boolean).length });
        if (++count === HEADER_ROWS) break;
      }
    } catch (error) {
      // Under the wrong delimiter a sound file looks damaged. Under the right one, it is found again later.
      damage ??= error;
    }
  }
  const width = ({ layout }: Candidate): number => layout.header.filter(Boolean).length;
  const [best] = candidates.sort(
    (a, b) => b.score - a.score || Number(width(b) > 1) - Number(width(a) > 1) || a.line - b.line,
  );
  if (damage && !best?.score) throw damage as Error;
  if (!best) throw new FileError(`${path} is empty. It needs at least a header row.`);
  return best;
}

function describe({ header }: Layout): string {
  const shown = header.slice(0, 12).map((title) => JSON.stringify(title.slice(0, 40)));
  return `Its columns are ${shown.join(', ')}${header.length > shown.length ? ' and more' : ''}.`;
}
