import { ConflictError } from '../../domain/errors';
import { serverReport, SQLSTATE } from './server-report';

/** A deadlock or a serialisation failure becomes a `ConflictError` that has it as its cause. */
export function explainRace(error: unknown): unknown {
  const report = serverReport(error);
  if (report?.code !== SQLSTATE.serialization && report?.code !== SQLSTATE.deadlock) return error;
  const race = report.code === SQLSTATE.deadlock ? 'a deadlock' : 'a serialisation failure';
  return new ConflictError(`Another transaction got in the way (${race}). Reload and try again.`, {
    cause: report,
  });
}
