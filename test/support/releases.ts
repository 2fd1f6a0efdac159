import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ROOT } from './run';

/** The folders that each hold the programs of one release, from the repository's root. */
export const RELEASES = readdirSync(join(ROOT, 'test/released'))
  .filter((name) => /^\d+$/.test(name))
  .map((name) => `test/released/${name}`);

/** The files in a folder and below it, from the repository's root. */
export const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(ROOT, join(entry.parentPath, entry.name)));
