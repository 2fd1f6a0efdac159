import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run';

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

/** A page's fenced blocks. One whose first line is a comment with a file name is that file. */
export function samplesIn(page) {
  const blocks = readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```$/gm);
  return [...blocks].map(([, language, code]) => ({
    language,
    code,
    file: /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1],
  }));
}
