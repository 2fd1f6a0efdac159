import type { RuleDefinition } from './rule-definition';
import type { Rule } from './rule-type';

/** Hides a definition behind the public type. */
export function defineRule<Item, Owner>(definition: RuleDefinition): Rule<Item, Owner> {
  return () => definition as never;
}

export function definitionOf(rule: Rule<never, never>): RuleDefinition {
  return (rule as () => unknown)() as RuleDefinition;
}
