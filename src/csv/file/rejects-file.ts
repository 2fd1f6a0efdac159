import { appendFile, stat, writeFile } from 'node:fs/promises';
import { protect, protectCell } from '../values/cells';
import { BYTE_ORDER_MARK, csvLines } from './csv-text';
import { FileError } from './file-error';
import type { Row } from './rows';

/** They come first, so that a row with too many cells keeps them in place. */
export const REJECT_COLUMNS = ['Rejected line', 'Rejected because'];

export interface Reject extends Row {
  readonly reason: string;
}

/** The rejected rows under the file's own header, so that they can be mended and imported again. */
export class RejectsFile {
  private isStarted = false;
  /** A rejects file that is imported again has these columns already. */
  private readonly skipped: number;

  private constructor(
    private readonly path: string,
    private readonly header: readonly string[],
  ) {
    this.skipped = header[0] === REJECT_COLUMNS[0] ? REJECT_COLUMNS.length : 0;
  }

  /** The file is made at the first reject. One left by an earlier run is emptied at once, so that it cannot mislead. */
  static async open(path: string, source: string, header: readonly string[]): Promise<RejectsFile> {
    const [existing, input] = await Promise.all([stat(path).catch(() => undefined), stat(source)]);
    if (existing?.ino === input.ino && existing.dev === input.dev) {
      throw new FileError('The rejects file would overwrite the file being imported. Give it another name.');
    }
    const file = new RejectsFile(path, header);
    if (existing) await file.start();
    return file;
  }

  async add(rejects: readonly Reject[]): Promise<void> {
    if (rejects.length === 0) return;
    if (!this.isStarted) await this.start();
    const rows = rejects.map(({ line, reason, cells }) => [`${line}`, protect(reason), ...this.cells(cells)]);
    await appendFile(this.path, csvLines(rows));
  }

  private async start(): Promise<void> {
    this.isStarted = true;
    await writeFile(this.path, BYTE_ORDER_MARK + csvLines([[...REJECT_COLUMNS, ...this.cells(this.header)]]));
  }

  private cells(cells: readonly string[]): string[] {
    return cells.slice(this.skipped).map(protectCell);
  }
}
