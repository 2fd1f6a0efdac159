interface Failure {
  readonly code?: string;
  readonly message?: string;
  readonly errors?: readonly Failure[];
}

const UNREACHABLE = [
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'ETIMEDOUT',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'ECONNRESET',
];
const UNDEFINED_OBJECT = ['42P01', '42703', '3F000'];

/** One line that says why a command could not run, with no stack and no password. */
export function describeFailure(error: unknown): string {
  // Node tries each address of a host, and reports the failures together with no message.
  const { code = '', message = String(error) } = (error as Failure).errors?.[0] ?? (error as Failure);
  let line = message;
  if (UNREACHABLE.includes(code) || /connection timeout|timeout expired/i.test(message)) {
    line = `cannot reach the database (${message}). Is it running, and is the URL right?`;
  } else if (UNDEFINED_OBJECT.includes(code)) {
    line = `the database is not migrated (${message}). Run your migrations, or "typeorm-guarded migrate" for the contact tables.`;
  }
  return line
    .replace(/(:\/\/[^\s:/]*):\S*@/g, '$1:***@')
    .replace(/(password=)[^\s&]+/gi, '$1***')
    .replace(/\s*\n\s*(Require stack:[^]*)?/g, ' ')
    .replace(/\p{Cc}/gu, ' ')
    .trim();
}
