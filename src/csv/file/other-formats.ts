import { FileError } from './file-error';

const SAVE_AS_CSV = 'Save it as CSV first.';
const EXPORT_AS_CSV = 'Export the contacts as CSV instead.';

/** By the file's first bytes, in hexadecimal. */
const BINARY: readonly (readonly [RegExp, string, string])[] = [
  [/^504b0304/, 'an Excel workbook (xlsx) or a ZIP archive', SAVE_AS_CSV],
  [/^d0cf11e0/, 'an Excel workbook (xls)', SAVE_AS_CSV],
  [/^1f8b/, 'a gzip archive', 'Unpack it first.'],
  [/^25504446/, 'a PDF', EXPORT_AS_CSV],
  [
    /^(89504e47|ffd8ff|474946383[79]61|49492a00|4d4d002a|52494646.{8}57454250|424d.{8}00000000)/,
    'a picture',
    EXPORT_AS_CSV,
  ],
  [/^2142444e/, 'an Outlook data file (pst)', EXPORT_AS_CSV],
  [/^53514c69746520666f726d6174/, 'an SQLite database', EXPORT_AS_CSV],
];
const TEXT: readonly (readonly [RegExp, string])[] = [
  [/^BEGIN:VCARD/i, 'a vCard file'],
  [/^BEGIN:VCALENDAR/i, 'a calendar file'],
  [/^(version: 1\s+)?dn::? /, 'an LDIF file'],
  [/^(\[\s*)?\{\s*"|^\[\s*[["]/, 'a JSON file'],
  [/^<(!doctype html|html|table|head|meta)\b/i, 'an HTML page'],
  [/^<(\?xml|\w+[^<>]*>\s*<)/, 'an XML file'],
  [/^\{\\rtf/, 'an RTF document'],
];
// eslint-disable-next-line no-control-regex -- These are what text does not have.
const CONTROLS = /[\x00-\x08\x0e-\x19]/g;

export function refuseKnownBinary(path: string, start: Buffer): void {
  const hex = start.toString('hex', 0, 16);
  const [, format, advice] = BINARY.find(([pattern]) => pattern.test(hex)) ?? [];
  if (format) throw new FileError(`${path} is ${format}, not a text file. ${advice}`);
}

export function refuseOtherContent(path: string, start: string): void {
  const [, format] = TEXT.find(([pattern]) => pattern.test(start.trimStart())) ?? [];
  if (format) throw new FileError(`${path} is ${format}, not CSV. ${EXPORT_AS_CSV}`);
  // A stray control character costs only its row.
  const controls = start.match(CONTROLS)?.length ?? 0;
  if (controls > Math.max(3, start.length / 25))
    throw new FileError(`${path} is not a text file. ${EXPORT_AS_CSV}`);
}
