/** The violations of one rule at one place. */
export interface Finding {
  /** The name of the root's class. For `orphan` and `shared`, of the item's. */
  readonly entity: string;
  /** A violation's rule; `stale-key` for a `derived` key, `orphan` for items with no owner, and `shared` for those with two. */
  readonly rule: string;
  /** The path without its indexes, such as `addresses.country`. */
  readonly path: string;
  /** For `one-primary`, in a collection with several such rules: the field that marks this primary. */
  readonly flag?: string;
  readonly violations: number;
  /** How many roots have them. */
  readonly roots: number;
  /** The first `maxIds` of those. */
  readonly ids: readonly unknown[];
}
