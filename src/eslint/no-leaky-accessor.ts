import {
  defineRule,
  enclosingMethod,
  fieldRead,
  getterRead,
  isPublic,
  isReadonlyArray,
  nameOf,
  type Node,
  relationKind,
  unwrap,
} from './syntax';

export const noLeakyAccessor = defineRule(
  "A getter, setter or method must not hand out or replace a relation's array.",
  {
    guarded:
      'This hands out {{field}} itself, and hides whether it was loaded. Write `return {{handle}}.items`.',
    plain: 'This hands out {{field}} for anyone to change. Give it the return type `readonly Item[]`.',
    cast: 'This passes a frozen array off as a mutable one. Drop the cast, and return `readonly Item[]`.',
    handle:
      'This hands out the collection, and every change with it. Return its `items`, and write domain methods.',
    replaced:
      'This setter replaces {{field}} unchecked. Write a method that calls `{{handle}}.replace(items)`.',
  },
  (report) => ({
    ReturnStatement(node): void {
      const method = enclosingMethod(node);
      if (!method || !isPublic(method)) return;
      for (const result of resultsOf(node.argument)) {
        const field = fieldRead(result);
        const kind = relationKind(field);
        const isCast = result.type === 'TSAsExpression' && !isReadonlyArray(result.typeAnnotation);
        if (field && kind && (kind === 'guarded' || !isReadonlyArray(method.value?.returnType)))
          report(result, kind, nameOf(field));
        else if (isHandle(result)) report(result, 'handle', '');
        else if (isCast && unwrap(result)?.property?.name === 'items' && isHandle(unwrap(result)?.object))
          report(result, 'cast', '');
      }
    },
    AssignmentExpression(node): void {
      const field = enclosingMethod(node)?.kind === 'set' ? fieldRead(node.left) : undefined;
      if (field && relationKind(field)) report(node, 'replaced', nameOf(field));
    },
  }),
);

/** The expressions that `a ?? b` or `test ? a : b` can give. */
function resultsOf(expression: Node | null | undefined): Node[] {
  const { type, left, right, consequent, alternate } = unwrap(expression) ?? {};
  if (type === 'LogicalExpression') return [left, right].flatMap(resultsOf);
  if (type === 'ConditionalExpression') return [consequent, alternate].flatMap(resultsOf);
  return expression ? [expression] : [];
}

/** A call of `this.collection()`, or a read of a getter of the class that returns one. */
function isHandle(expression: Node | undefined): boolean {
  const statements = getterRead(expression)?.value?.body?.body as unknown as readonly Node[] | undefined;
  return isCollectionCall(statements?.at(-1)?.argument ?? expression);
}

function isCollectionCall(expression: Node | undefined): boolean {
  const callee = unwrap(expression)?.callee;
  return callee?.object?.type === 'ThisExpression' && callee.property?.name === 'collection';
}
