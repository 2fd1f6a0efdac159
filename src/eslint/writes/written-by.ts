import { calledName, type Node, unwrap } from '../syntax';
import type { Guarded, Knowledge } from './knowledge';

const BUILDER_METHODS = ['insert', 'update', 'delete', 'softDelete', 'restore'];
const ROW_METHODS = [
  ...BUILDER_METHODS,
  'upsert',
  'updateAll',
  'deleteAll',
  'increment',
  'decrement',
  'clear',
];
const ENTITY_METHODS = ['save', 'remove', 'softRemove', 'recover'];

export function mayWrite(call: Node): boolean {
  const method = calledName(call);
  return ROW_METHODS.includes(method) || ENTITY_METHODS.includes(method);
}

/** The guarded entity whose rows a call writes without going through a root. */
export function writtenBy(call: Node, known: Knowledge): Guarded | undefined {
  const receiver = known.receiverOf(call);
  if (!receiver) return undefined;
  const method = calledName(call);
  const [first, second] = call.arguments ?? [];
  if (receiver.kind === 'builder')
    return BUILDER_METHODS.includes(method) ? targetOfBuilder(call, receiver.entity, known) : undefined;

  const named = receiver.kind === 'manager' ? known.classOf(first) : receiver.entity;
  if (ROW_METHODS.includes(method)) return named;
  const entity = named ?? (receiver.kind === 'manager' ? known.instanceOf(first) : undefined);
  if (!entity?.isRoot) return entity;
  // A root is saved through the one writer, unless a plain object stands in for it.
  const given = receiver.kind === 'manager' && named ? second : first;
  return named && receiver.kind !== 'instance' && isLiteral(given) ? entity : undefined;
}

/** A builder writes the entity that it was made for, unless `update()`, `from()` or `into()` names another. */
function targetOfBuilder(call: Node, own: Guarded | undefined, known: Knowledge): Guarded | undefined {
  const [first] = call.arguments ?? [];
  if (first) return isLiteral(first) ? own : known.classOf(first);
  for (let next = nextCall(call); next; next = nextCall(next)) {
    if (['from', 'into'].includes(calledName(next))) return known.classOf(next.arguments?.[0]);
    if (calledName(next) === 'execute') return own;
  }
  return calledName(call) === 'update' ? own : undefined;
}

function nextCall(call: Node): Node | undefined {
  const member = call.parent;
  return member?.object === call && member.parent?.callee === member ? member.parent : undefined;
}

function isLiteral(expression: Node | null | undefined): boolean {
  const node = unwrap(expression);
  return node?.type === 'ObjectExpression' || (node?.elements?.some(isLiteral) ?? false);
}
