import type { Command } from 'commander';
import { withContactDatabase } from './data-sources';
import { schemaOption } from './options';
import { type Flags, printResult } from './output';

export function addMigrate(program: Command): Command {
  return program
    .command('migrate')
    .description('create or update the contact tables at DATABASE_URL')
    .addOption(schemaOption())
    .action(async (flags: Flags & { schema?: string }) => {
      const migrations = await withContactDatabase(flags.schema, (source) => source.runMigrations());
      const ran = migrations.map(({ name }) => name);
      printResult(
        flags,
        { ran },
        ran.length > 0 ? ran.map((name) => `Ran ${name}.`) : ['The contact tables are up to date.'],
      );
    });
}
