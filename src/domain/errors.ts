/** One broken rule, as data. */
export interface Violation {
  /** The rule's name, such as `unique`, or a class-validator constraint's name. */
  readonly rule: string;
  /** Where it is broken, by public names: `contactInfo.addresses[2].country`. Empty for the root itself. */
  readonly path: string;
  /** What is wrong. Built-in rules never quote stored values. */
  readonly message: string;
  /** For `one-primary`, in a collection with several such rules: the field that marks this primary. */
  readonly flag?: string;
}

/** The base of every error this library throws. */
export abstract class GuardedError extends Error {
  /** Names the kind of error. It is stable across releases; the message is not. */
  abstract readonly code: string;

  override get name(): string {
    return this.constructor.name;
  }
}

const VIOLATIONS_IN_MESSAGE = 5;

/** A change or a save was refused because it would break rules. Nothing was changed. */
export class RuleViolationError extends GuardedError {
  readonly code = 'rule-violation';

  constructor(
    /** Every violation that caused the refusal. */
    readonly violations: readonly Violation[],
  ) {
    const shown = violations
      .slice(0, VIOLATIONS_IN_MESSAGE)
      .map(({ rule, path, message }) => `${path ? `${path}: ` : ''}${message} (${rule})`);
    const hidden = violations.length - shown.length;
    super(shown.join('; ') + (hidden > 0 ? `; and ${hidden} more` : ''));
  }
}

/** Another writer changed or removed the aggregate first. Nothing was written. */
export class ConflictError extends GuardedError {
  readonly code = 'conflict';
}

/** No aggregate, or no item of a collection, has the given id. */
export class NotFoundError extends GuardedError {
  readonly code = 'not-found';
}

/** The work needs a collection or a column that was not loaded, or was loaded in part. */
export class NotLoadedError extends GuardedError {
  readonly code = 'not-loaded';
}

/** Something tried to write to a guarded entity without going through its owner. */
export class ReadOnlyError extends GuardedError {
  readonly code = 'read-only';
}

/** The entities or the data source are set up in a way that cannot be guarded. */
export class MappingError extends GuardedError {
  readonly code = 'mapping';
}

/** A call had a wrong argument, such as an unknown name or `undefined` in a filter. */
export class UsageError extends GuardedError {
  readonly code = 'usage';
}

/** The connection was lost during COMMIT, so the changes may or may not be stored. Reload to find out. */
export class UnknownOutcomeError extends GuardedError {
  readonly code = 'unknown-outcome';
}

export function refusal(rule: string, path: string, message: string): RuleViolationError {
  return new RuleViolationError([{ rule, path, message }]);
}

/** An assignment to a collection. It is a `ReadOnlyError`, and a `TypeError` as for any getter with no setter. */
export class AssignmentError extends TypeError {
  readonly code = 'read-only';
  override readonly name = 'ReadOnlyError';
}

for (const type of [GuardedError, ReadOnlyError]) {
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, error: unknown): boolean {
      return (
        (this === type && error instanceof AssignmentError) ||
        Function.prototype[Symbol.hasInstance].call(this, error)
      );
    },
  });
}
