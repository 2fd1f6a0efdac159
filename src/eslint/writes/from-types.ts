import type ts from 'typescript';
import { calledName, type Node, receiverOf } from '../syntax';
import type { Guarded, Knowledge, Receiver } from './knowledge';

/** What typescript-eslint's parser offers. It has a program only where it was given a project. */
export interface Services {
  readonly program: ts.Program;
  readonly esTreeNodeToTSNodeMap: { get(node: Node): ts.Node };
}

const IN_TYPEORM = /[\\/]typeorm[\\/]/;

const itemsByProgram = new WeakMap<ts.Program, ReadonlySet<ts.Symbol>>();

/** What the type checker tells, across files. It calls nothing of the `typescript` package, which may be absent. */
export class FromTypes implements Knowledge {
  private readonly checker: ts.TypeChecker;

  /** `syntax` answers where there is no type, and for the contact model, whose declarations have no decorators. */
  constructor(
    private readonly services: Services,
    private readonly syntax: Knowledge,
  ) {
    this.checker = services.program.getTypeChecker();
  }

  classOf(expression: Node | undefined): Guarded | undefined {
    const type = expression && this.typeOf(expression);
    return this.guarded(type && this.typeOfMember(type, 'prototype')) ?? this.syntax.classOf(expression);
  }

  instanceOf(expression: Node | undefined): Guarded | undefined {
    const type = expression && this.typeOf(expression);
    if (type?.getProperty('prototype')) return undefined;
    return this.guarded(type?.getNumberIndexType() ?? type) ?? this.syntax.instanceOf(expression);
  }

  receiverOf(call: Node): Receiver | undefined {
    const object = receiverOf(call);
    const type = object && this.typeOf(object);
    const method = type?.getProperty(calledName(call))?.declarations?.[0];
    if (!type || !method) return this.syntax.receiverOf(call);
    if (!IN_TYPEORM.test(method.getSourceFile().fileName)) return undefined;

    const owner = ownerName(method);
    const bound = (kind: Receiver['kind'], entity: ts.Type | undefined): Receiver => ({
      kind,
      entity: this.guarded(entity) ?? this.syntax.receiverOf(call)?.entity,
    });
    if (owner === 'EntityManager') return { kind: 'manager' };
    if (owner === 'Repository') {
      // Unlike the type's argument, this is also there in a subclass and in the result of `extend()`.
      const entity = this.typeOfMember(type, 'getId')?.getCallSignatures()[0]?.parameters[0];
      return bound('repository', entity && this.checker.getTypeOfSymbol(entity));
    }
    if (owner === 'QueryBuilder') return bound('builder', (type as ts.TypeReference).typeArguments?.[0]);
    if (owner !== 'BaseEntity') return undefined;
    const instance = this.typeOfMember(type, 'prototype');
    return instance ? bound('class', instance) : bound('instance', type);
  }

  private guarded(given: ts.Type | undefined): Guarded | undefined {
    const type = given && this.checker.getApparentType(given);
    const symbol = type?.getSymbol();
    if (!type || !symbol) return undefined;
    // By members, since a mixin is no base class, and other libraries have an AggregateRoot too.
    const has = (member: string, owner: string): boolean =>
      type.getProperty(member)?.declarations?.some((declaration) => ownerName(declaration) === owner) ??
      false;
    const isGuarded = has('collection', 'GuardedEntity');
    const isRoot = isGuarded && has('discardChanges', 'AggregateRoot');
    const isItem = (isGuarded && !isRoot) || this.isOwned(symbol);
    return isRoot || isItem ? { name: symbol.name, isRoot, isItem } : undefined;
  }

  /** A subclass is its base's kind of item only where it shares the table. */
  private isOwned(symbol: ts.Symbol): boolean {
    if (itemsIn(this.services.program).has(symbol)) return true;
    const { modifiers } = (symbol.valueDeclaration ?? {}) as Partial<ts.ClassDeclaration>;
    if (!modifiers?.some((modifier) => callOf(modifier, 'ChildEntity'))) return false;
    const base = this.checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes()?.[0]?.getSymbol();
    return !!base && this.isOwned(base);
  }

  private typeOf(node: Node): ts.Type {
    return this.checker.getTypeAtLocation(this.services.esTreeNodeToTSNodeMap.get(node)).getNonNullableType();
  }

  private typeOfMember(type: ts.Type, name: string): ts.Type | undefined {
    const member = type.getProperty(name);
    return member && this.checker.getTypeOfSymbol(member);
  }
}

/** The classes that some `@OwnsMany` names. Nothing in an item's own type says that it is one. */
function itemsIn(program: ts.Program): ReadonlySet<ts.Symbol> {
  const known = itemsByProgram.get(program);
  if (known) return known;
  const items = new Set<ts.Symbol>();
  const visit = (node: ts.Node): void => {
    const named = (callOf(node, 'OwnsMany')?.arguments[0] as Partial<ts.ArrowFunction> | undefined)?.body;
    const symbol = named && program.getTypeChecker().getTypeAtLocation(named).getSymbol();
    if (symbol) items.add(symbol);
    node.forEachChild(visit);
  };
  for (const file of program.getSourceFiles())
    if (!file.isDeclarationFile && file.text.includes('OwnsMany')) visit(file);
  itemsByProgram.set(program, items);
  return items;
}

/** The call in a decorator of this name. */
function callOf(decorator: ts.Node, name: string): ts.CallExpression | undefined {
  const call = (decorator as Partial<ts.Decorator>).expression as Partial<ts.CallExpression> | undefined;
  const isNamed = call?.arguments && call.expression?.getText().split('.').at(-1) === name;
  return isNamed ? (call as ts.CallExpression) : undefined;
}

function ownerName(member: ts.Declaration): string | undefined {
  return (member.parent as Partial<ts.ClassDeclaration>).name?.text;
}
