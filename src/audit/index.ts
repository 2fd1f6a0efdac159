import '../start-up';

export { audit, type AuditOptions, type AuditReport } from './audit';
export type { RepairStep } from './mend';
export { repair, type RepairOptions, type RepairReport } from './repair';
