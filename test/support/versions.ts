import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run';

/** The lowest supported version of each peer, for `npm install`. */
export const OLDEST: string[] = jest.requireActual('../../.ci/oldest-peers');

/** Whether the installed version of a package is this one or a later one. */
export function hasVersion(name: string, least: string) {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8'));
  return version.localeCompare(least, 'en', { numeric: true }) >= 0;
}

/** `test`, for what a package has only from some version on. On an older one, the test is skipped. */
export const testFrom = (name: string, least: string) => (hasVersion(name, least) ? test : test.skip);

/** `test`, for what a package has lost in some version. */
export const testBefore = (name: string, first: string) => (hasVersion(name, first) ? test.skip : test);

/** As `testFrom`, for a row of `test.each`. Spread it into the table. */
export const rowFrom = <Row>(name: string, least: string, row: Row) => (hasVersion(name, least) ? [row] : []);
