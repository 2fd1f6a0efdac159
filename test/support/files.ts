import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useFolder } from './run';

/** Returns a function that writes a new file in a temporary folder, and gives its path. */
export function useFiles() {
  const folder = useFolder();
  let count = 0;
  const write = (content, name = `${++count}.csv`) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return Object.assign(write, { folder, path: (name) => join(folder, name) });
}
