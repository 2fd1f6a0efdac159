import { calledName, hasDecorator, membersOf, type Node, receiverOf, unwrap } from '../syntax';
import type { Guarded, Knowledge, Receiver } from './knowledge';
import { classOfThis, type Names } from './names';

const CONTACT_ROOTS = ['Company', 'ContactInfo', 'Customer', 'Employee'];
const CONTACT_ITEMS = ['Address', 'Email', 'Phone'];
const MANAGER_NAME = /^(em|manager|entityManager|transactionalEntityManager)$/;
/** Names may refer to each other in a circle. */
const MAX_STEPS = 50;

/** What one file's text tells: its own classes, those of the contact model, and declared types. */
export class FromSyntax implements Knowledge {
  private readonly items: ReadonlySet<Node | undefined>;

  /** `owned` holds the file's `@OwnsMany(…)` calls. */
  constructor(
    private readonly names: Names,
    owned: readonly Node[],
  ) {
    this.items = new Set(owned.map((call) => names.classNamed(call.arguments?.[0]?.body)));
  }

  classOf(expression: Node | undefined): Guarded | undefined {
    const lineage = this.lineage(expression);
    const types = lineage.flatMap((base) => this.names.classNamed(base) ?? []);
    const contact = this.names.importedFrom('typeorm-guarded/contacts', lineage.at(-1)) ?? '';
    const bases = lineage.map((base) => this.names.importedFrom('typeorm-guarded', base.callee ?? base));
    // A subclass is its base's kind of item only where it shares the table.
    const table = types.findIndex((type) => !hasDecorator(type, 'ChildEntity'));

    const isRoot =
      CONTACT_ROOTS.includes(contact) || bases.includes('AggregateRoot') || bases.includes('AsAggregateRoot');
    const isItem =
      (types.length === 0 && CONTACT_ITEMS.includes(contact)) ||
      types.slice(0, table < 0 ? undefined : table + 1).some((type) => this.items.has(type)) ||
      (!isRoot && (bases.includes('GuardedEntity') || bases.includes('AsGuardedEntity')));
    const name = expression?.name ?? expression?.property?.name;
    return name && (isRoot || isItem) ? { name, isRoot, isItem } : undefined;
  }

  instanceOf(expression: Node | undefined): Guarded | undefined {
    const node = unwrap(expression);
    const { type, value } = this.names.declarationOf(node);
    const made = [node, unwrap(value)].find((one) => one?.type === 'NewExpression');
    return this.classOf(type ? type.typeName : made?.callee);
  }

  receiverOf(call: Node): Receiver | undefined {
    const [object, method] = [receiverOf(call), calledName(call)];
    const declares = (type: Node | undefined): boolean =>
      membersOf(type).some(({ key }) => key?.name === method);
    if (object?.type === 'ThisExpression') {
      const type = classOfThis(object);
      return declares(type) ? undefined : this.ofType(type?.superClass, type?.superTypeArguments);
    }
    const entity = this.classOf(object);
    if (!entity) return this.ofValue(object, MAX_STEPS);
    const isOwn = this.lineage(object).some((base) => declares(this.names.classNamed(base)));
    return isOwn ? undefined : { kind: 'class', entity };
  }

  private ofValue(expression: Node | null | undefined, steps: number): Receiver | undefined {
    const node = unwrap(expression);
    if (!node || steps === 0) return undefined;
    if (node.type === 'CallExpression') return this.ofResult(node, steps - 1);

    const { type, value, firstOf } = this.names.declarationOf(node);
    if (type) return this.ofType(type.typeName, type.typeArguments);
    if (value) return this.ofValue(value, steps - 1);
    const isManager =
      calledName(firstOf?.parent) === 'transaction' ||
      MANAGER_NAME.test(node.name ?? node.property?.name ?? '');
    return isManager ? { kind: 'manager' } : undefined;
  }

  private ofResult(call: Node, steps: number): Receiver | undefined {
    const [name, object] = [calledName(call), receiverOf(call)];
    const [first, second] = call.arguments ?? [];
    if (name === 'getRepository' || name === 'getTreeRepository')
      return { kind: 'repository', entity: this.classOf(first ?? object) };
    if (name === 'createQueryBuilder') {
      const made = this.classOf(object) ?? this.ofValue(object, steps)?.entity;
      return { kind: 'builder', entity: this.classOf(first) ?? (second ? undefined : made) };
    }
    const before = this.ofValue(object, steps);
    if (before?.kind !== 'builder' || /^(get|execute|stream|subQuery)/.test(name)) return undefined;
    return name === 'from' ? { kind: 'builder', entity: this.classOf(first) } : before;
  }

  private ofType(name: Node | null | undefined, typeArguments: Node | undefined): Receiver | undefined {
    const type = this.names.importedFrom('typeorm', name);
    if (type === 'EntityManager') return { kind: 'manager' };
    if (type !== 'Repository' && type !== 'TreeRepository') return undefined;
    return { kind: 'repository', entity: this.classOf(typeArguments?.params?.[0]?.typeName) };
  }

  /** The expression, and then each base class and mixin call, as far as this file has them. */
  private lineage(expression: Node | undefined): Node[] {
    const lineage: Node[] = [];
    for (let node = unwrap(expression); node && lineage.length < MAX_STEPS; node = unwrap(this.baseOf(node)))
      lineage.push(node);
    return lineage;
  }

  private baseOf(node: Node): Node | null | undefined {
    if (node.type !== 'CallExpression')
      return this.names.classNamed(node)?.superClass ?? this.names.declarationOf(node).value;
    return this.names.importedFrom('typeorm-guarded', node.callee)?.startsWith('As')
      ? node.arguments?.[0]
      : undefined;
  }
}
