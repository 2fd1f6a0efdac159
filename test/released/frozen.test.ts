import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, RELEASES } from '../support/releases';
import { ROOT } from '../support/run';

const read = (file) => readFileSync(join(ROOT, file));
const listed = read('test/released/SHA256SUMS').toString().trim().split('\n');
const pathOf = (line) => line.split('  ')[1];

test('no frozen file has been edited or removed', () => {
  const lineOf = (file) => `${createHash('sha256').update(read(file)).digest('hex')}  ${file}`;
  expect(listed.map(pathOf).map(lineOf)).toEqual(listed);
});

test('every file of a release is frozen, once', () => {
  const paths = listed.map(pathOf).filter((path) => path.startsWith('test/released/'));
  expect(paths.sort()).toEqual(RELEASES.flatMap(filesIn).sort());
});
