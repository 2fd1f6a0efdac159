import 'reflect-metadata';

export type { ContactKind, ContactRecord } from './contact-record';
export { exportContacts, type ExportOptions } from './export-contacts';
export { FileError } from './file-error';
export { importContacts, type ImportOptions, type ImportReport, previewImport } from './import-contacts';
