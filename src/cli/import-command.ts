import { parse } from 'node:path';
import type { Command } from 'commander';
import {
  importContacts,
  type ImportOptions,
  type ImportReport,
  type ImportWarning,
  previewImport,
} from '../csv';
import { withContactDatabase } from './data-sources';
import { addMapping, kindOption, schemaOption } from './options';
import { count, EXIT, type Flags, printLines, printResult, toJson, withProgress, write } from './output';

const SHOWN_REJECTIONS = 10;

export function addImport(program: Command): Command {
  return program
    .command('import')
    .description('import contacts from a CSV or TSV file into DATABASE_URL')
    .argument('<file>')
    .addOption(kindOption())
    .option('--country <code>', 'the country of addresses and phones that name none')
    .option('--map <Header=field>', 'say what a column holds; can be repeated', addMapping)
    .option('--encoding <name>', 'for a file that is not Unicode or Windows-1252')
    .option('--rejects <file>', 'where rejected rows go (default: <name>.rejects.csv, here)')
    .option('--dry-run', 'store nothing, and use no database')
    .addOption(schemaOption())
    .action(async (file: string, flags: Flags & ImportOptions & { dryRun?: boolean; schema?: string }) => {
      const rejects = flags.rejects ?? (flags.dryRun ? undefined : `${parse(file).name}.rejects.csv`);
      const { report, records } = await withProgress('row', async (onProgress) => {
        const options = { ...flags, rejects, onProgress, onWarning: flags.json ? undefined : warn };
        if (flags.dryRun) return previewImport(file, options);
        return {
          report: await withContactDatabase(flags.schema, (source) => importContacts(source, file, options)),
          records: undefined,
        };
      });

      const result = { ...report, ...(report.rejected > 0 && rejects && { rejectsFile: rejects }) };
      if (flags.json && records) await printWithRecords(result, records);
      else printResult(flags, result, describe(report, flags.dryRun === true, rejects));
      process.exitCode = report.rejected > 0 ? EXIT.found : EXIT.clean;
    });
}

function warn({ message }: ImportWarning): void {
  printLines([`Warning: ${message}`]);
}

function describe(report: ImportReport, isDryRun: boolean, rejects: string | undefined): (string | false)[] {
  const { usedColumns, ignoredColumns, read, stored, merged, rejected, repeatedValues, placelessAddresses } =
    report;
  return [
    `Encoding: ${report.encoding}. Delimiter: ${JSON.stringify(report.delimiter)}.`,
    `Columns used: ${usedColumns.map(({ header, field }) => `${header} (${field})`).join(', ')}.`,
    `Columns ignored: ${ignoredColumns.join(', ') || 'none'}.`,
    `Read ${count(read, 'row')}: ${stored} ${isDryRun ? 'would be stored' : 'stored'}, ${merged} merged, ${rejected} rejected.`,
    report.footer.length > 0 && `Left out a footer of ${count(report.footer.length, 'line')}:`,
    ...report.footer.map(({ line, text }) => `  line ${line}: ${text}`),
    repeatedValues > 0 && `Merged ${count(repeatedValues, 'value')} that a record had twice.`,
    placelessAddresses > 0 &&
      `Left out ${count(placelessAddresses, 'address', 'addresses')} with only a country or a region.`,
    rejected > 0 && report.footer.length > 0 && 'Rejected:',
    ...report.rejections.slice(0, SHOWN_REJECTIONS).map(({ line, reason }) => `  line ${line}: ${reason}`),
    rejected > 0 &&
      (rejects
        ? `The rejected rows are in ${rejects}. Mend them there and import that file.`
        : 'Add --rejects FILE to get the rejected rows.'),
  ];
}

/** One record at a time, since there may be more than a string holds. */
async function printWithRecords(result: object, records: Iterable<object>): Promise<void> {
  await write(`${toJson(result, 2).slice(0, -2)},\n  "records": [`);
  let separator = '';
  for (const record of records) {
    await write(`${separator}\n    ${toJson(record)}`);
    separator = ',';
  }
  await write('\n  ]\n}\n');
}
