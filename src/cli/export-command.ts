import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { finished } from 'node:stream/promises';
import type { Command } from 'commander';
import { exportContacts, type ExportOptions } from '../csv';
import { withContactDatabase } from './data-sources';
import { kindOption, schemaOption } from './options';
import { count, type Flags, printResult, toJson, withProgress } from './output';

export function addExport(program: Command): Command {
  return program
    .command('export')
    .description('write the contacts at DATABASE_URL as CSV')
    .argument('[file]', 'without it, CSV goes to standard output, and --json to standard error')
    .addOption(kindOption())
    .addOption(schemaOption())
    .action(async (file: string | undefined, flags: Flags & ExportOptions & { schema?: string }) => {
      const result = await withContactDatabase(flags.schema, (source) =>
        withProgress('record', (onProgress) => {
          const options = {
            as: flags.as,
            onProgress: file || !process.stdout.isTTY ? onProgress : undefined,
          };
          const run = (output: NodeJS.WritableStream): ReturnType<typeof exportContacts> =>
            exportContacts(source, output, options);
          return file ? replacing(file, run) : run(process.stdout);
        }),
      );
      if (file)
        printResult(flags, { ...result, file }, [`Wrote ${count(result.records, 'record')} to ${file}.`]);
      else if (flags.json) process.stderr.write(`${toJson(result, 2)}\n`);
    });
}

/** An export that fails leaves an earlier file as it was. */
async function replacing<T>(file: string, work: (output: NodeJS.WritableStream) => Promise<T>): Promise<T> {
  const partial = `${file}.${process.pid}.partial`;
  const output = createWriteStream(partial);
  try {
    const [result] = await Promise.all([work(output).finally(() => output.end()), finished(output)]);
    await rename(partial, file);
    return result;
  } finally {
    await rm(partial, { force: true });
  }
}
