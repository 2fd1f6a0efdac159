import {
  defineRule,
  enclosingMethod,
  fieldRead,
  isPublic,
  nameOf,
  type Node,
  relationKind,
  unwrap,
} from './syntax';

const MUTATORS = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'];

export const guardedField = defineRule(
  'An @OwnsMany or @LinksMany field must be protected, have no initialiser, and change only through its collection.',
  {
    public:
      '{{field}} is public. Write `protected _{{name}}?: Item[]`, and expose it with a `readonly` getter.',
    initialised:
      'An initialiser makes {{field}} look empty when it is not loaded. Write `{{field}}?: Item[]`.',
    changed:
      'This skips the rules of {{field}}. Write `{{handle}}` and call its methods, such as add, remove and replace.',
  },
  (report) => {
    const check = (node: Node, array: Node | null | undefined): void => {
      const field = fieldRead(array);
      if (field && relationKind(field) === 'guarded') report(node, 'changed', nameOf(field));
    };
    /** The field itself, or an element or the length of it. A setter that replaces it is for no-leaky-accessor. */
    const checkTarget = (node: Node, target: Node | null | undefined): void => {
      if (enclosingMethod(node)?.kind !== 'set') check(node, target);
      check(node, unwrap(target)?.object);
    };
    return {
      PropertyDefinition(field): void {
        if (relationKind(field) !== 'guarded') return;
        if (isPublic(field)) report(field.key ?? field, 'public', nameOf(field));
        if (field.value) report(field.value, 'initialised', nameOf(field));
      },
      AssignmentExpression: (node) => checkTarget(node, node.left),
      'UpdateExpression, UnaryExpression[operator="delete"]': (node) => checkTarget(node, node.argument),
      CallExpression(node): void {
        const callee = unwrap(node.callee);
        if (MUTATORS.includes(callee?.property?.name ?? '')) check(node, callee?.object);
      },
    };
  },
);
