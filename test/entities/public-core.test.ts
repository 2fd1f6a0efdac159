import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/run';

test('the contact model uses nothing of the core that a user could not', () => {
  const folder = join(ROOT, 'src/entities');
  const source = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');
  const namesIn = (text, pattern) =>
    [...text.matchAll(pattern)].flatMap(([, list]) => list.match(/\w+/g)).filter((name) => name !== 'type');
  const used = namesIn(source, /import (?:type )?\{([^}]*)\} from '(?:\.\.\/)+(?:domain|mapping|schema)\//g);
  const exported = namesIn(readFileSync(join(ROOT, 'src/index.ts'), 'utf8'), /export (?:type )?\{([^}]*)\}/g);
  expect(used).toContain('OwnsMany');
  expect(used.filter((name) => !exported.includes(name))).toEqual([]);
});
