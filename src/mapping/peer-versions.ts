import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { MappingError } from '../domain/errors';

interface Supported {
  readonly title: string;
  readonly oldest: string;
  /** Where a later major version is known to move the internals that are used. */
  readonly lastMajor?: number;
}

const PEERS: Readonly<Record<string, Supported>> = {
  typeorm: { title: 'TypeORM', oldest: '0.3.20', lastMajor: 1 },
  pg: { title: 'pg', oldest: '8.5.1' },
  'class-validator': { title: 'class-validator', oldest: '0.13.2' },
};

/** Refuses a peer that would otherwise fail later, with an error from deep inside. */
export function checkPeerVersions(versionOf = installedVersion): void {
  for (const [name, { title, oldest, lastMajor = Infinity }] of Object.entries(PEERS)) {
    const version = versionOf(name);
    if (version === undefined || (rank(version) >= rank(oldest) && parseInt(version) <= lastMajor)) continue;
    const range = lastMajor === Infinity ? `${oldest} or later` : `${oldest} to ${lastMajor}.x`;
    throw new MappingError(`typeorm-guarded needs ${title} ${range}, and ${version} is installed.`);
  }
}

function rank(version: string): number {
  return version.split(/[.+-]/, 3).reduce((sum, part) => sum * 10_000 + Number(part), 0);
}

/** Not known in a bundle. A package need not export its manifest, so that is looked for beside and above its entry. */
function installedVersion(name: string): string | undefined {
  try {
    const folder = dirname(createRequire(__filename).resolve(name));
    return [folder, dirname(folder)].map(manifestIn).find((manifest) => manifest?.name === name)?.version;
  } catch {
    return undefined;
  }
}

function manifestIn(folder: string): { readonly name?: string; readonly version?: string } | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as object;
  } catch {
    return undefined;
  }
}
