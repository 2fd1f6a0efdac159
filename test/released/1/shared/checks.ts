import assert from 'node:assert/strict';
import { RuleViolationError, type Violation } from 'typeorm-guarded';

export const brief = (violations: readonly Violation[]): string[] =>
  violations.map(({ rule, path }) => `${rule} ${path}`);

/** For `assert.throws` and `assert.rejects`: exactly these violations, each as "rule path". */
export const violating =
  (...expected: string[]) =>
  (error: unknown): true => {
    if (!(error instanceof RuleViolationError)) throw error;
    assert.deepEqual(brief(error.violations), expected);
    return true;
  };

/** Objects may have more fields than `expected` names. Arrays must have its length. */
export function assertHas(actual: unknown, expected: unknown): void {
  assert.deepEqual(trimmed(actual, expected), expected);
}

function trimmed(actual: unknown, expected: unknown): unknown {
  if (!isObject(actual) || !isObject(expected)) return actual;
  if (Array.isArray(actual)) return actual.map((item, index) => trimmed(item, expected[index]));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, trimmed(actual[key], expected[key])]));
}

function isObject(value: unknown): value is Record<string | number, unknown> {
  return typeof value === 'object' && value !== null;
}
