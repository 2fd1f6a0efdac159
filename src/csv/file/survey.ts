import { FOOTER_ROWS, footerOf } from './footer';
import type { Row } from './rows';

const SAMPLE = { firstRows: 1000, valuesPerColumn: 20, characters: 4_000_000 };

export interface Survey {
  readonly rowCount: number;
  /** The first rows, and later ones that fill a column which those leave empty. */
  readonly sample: readonly Row[];
  readonly footer: readonly Row[];
}

/** Reads every row once, so that damage is found before anything is stored. */
export async function survey(rows: AsyncIterable<Row>, width: number): Promise<Survey> {
  const sample: Row[] = [];
  const last: Row[] = [];
  const sampled = new Array<number>(width).fill(0);
  let [count, characters] = [0, 0];

  for await (const row of rows) {
    if (last.push(row) > FOOTER_ROWS) last.shift();
    const isWanted =
      ++count <= SAMPLE.firstRows ||
      row.cells.some((cell, index) => cell && sampled[index] < SAMPLE.valuesPerColumn);
    if (!isWanted || characters > SAMPLE.characters) continue;
    sample.push(row);
    row.cells.forEach((cell, index) => {
      characters += cell.length + 1;
      if (cell && index < width) sampled[index]++;
    });
  }
  const footer = footerOf(last, width);
  return { rowCount: count - footer.length, sample: sample.filter((row) => !footer.includes(row)), footer };
}
