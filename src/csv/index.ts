import '../start-up';

export type { ContactKind, ContactRecord } from './contact-record';
export { exportContacts, type ExportOptions } from './export-contacts';
export { FileError } from './file/file-error';
export { importContacts, type ImportOptions, previewImport } from './import-contacts';
export type { ImportReport } from './import-report';
export type { ImportWarning } from './records/warnings';
