import { RuleViolationError } from 'typeorm-guarded';

export const brief = (violations) => violations.map(({ rule, path }) => `${rule} ${path}`.trim());

function briefOf(error) {
  if (error instanceof RuleViolationError) return brief(error.violations);
  throw error;
}

/** The violations that a change is refused for, as "rule path". */
export function refusalOf(change) {
  try {
    change();
  } catch (error) {
    return briefOf(error);
  }
  throw new Error('The change was not refused.');
}

export function rejectionOf(promise) {
  return promise.then(() => Promise.reject(new Error('The write was not refused.')), briefOf);
}
