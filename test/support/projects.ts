import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, useFolder } from './run';

const { devDependencies, dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Packages with the versions that this repository uses, for `npm install`. */
export const pinned = (...names) =>
  names.map((name) => `${name}@${devDependencies[name] ?? dependencies[name]}`);

/** Users' projects outside the checkout, for the enclosing block. Commands get `databaseUrl()` as `DATABASE_URL`. */
export function useProjects(databaseUrl) {
  const parent = useFolder();

  const attempt = (cwd, line) =>
    run('sh', ['-c', line], { cwd, env: { DATABASE_URL: databaseUrl(), NODE_ENV: undefined } });

  async function sh(cwd, line) {
    const { code, stdout, stderr } = await attempt(cwd, line);
    if (code !== 0) throw new Error(`"${line}" exited with ${code}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** Builds and packs the checkout, and gives the tarball's path. */
  async function pack() {
    await sh(ROOT, `npm pack --pack-destination '${parent}'`);
    return join(parent, readdirSync(parent).filter((name) => name.endsWith('.tgz'))[0]);
  }

  async function project(name, type, packages) {
    const folder = join(parent, name);
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, private: true, type }));
    await sh(
      folder,
      `npm install --no-audit --no-fund --prefer-offline ${packages.map((one) => `'${one}'`).join(' ')}`,
    );
    return {
      folder,
      write: (file, text) => writeFileSync(join(folder, file), text),
      sh: (line) => sh(folder, line),
    };
  }

  return { attempt, sh, pack, project };
}
