import { InvalidArgumentError, Option } from 'commander';

export const kindOption = (): Option =>
  new Option('--as <kind>', 'which table').choices(['customer', 'company', 'employee']).default('customer');

export const schemaOption = (): Option => new Option('--schema <name>', 'the schema of the contact tables');

export const dataSourceOption = (): Option =>
  new Option(
    '-d, --data-source <file>',
    'the file that exports your GuardedDataSource',
  ).makeOptionMandatory();

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function addMapping(text: string, map: Record<string, string> = {}): Record<string, string> {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must look like "Header=field".');
  return { ...map, [text.slice(0, at).trim()]: text.slice(at + 1).trim() };
}
