import { GuardedError } from '../../domain/errors';

/** A file cannot be read as a table of contacts. It is found before anything is stored. */
export class FileError extends GuardedError {
  readonly code = 'file';
}
