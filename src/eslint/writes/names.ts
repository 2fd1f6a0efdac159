import type { Rule, Scope, SourceCode } from 'eslint';
import { enclosing, membersOf, type Node, unwrap } from '../syntax';

const CLASSES = ['ClassDeclaration', 'ClassExpression'];

/** How a variable, a parameter or a field was declared. */
export interface Declaration {
  readonly type?: Node | undefined;
  /** Its value, unless that is assigned again. */
  readonly value?: Node | null | undefined;
  /** The function whose first parameter it is. */
  readonly firstOf?: Node | undefined;
}

/** Follows the names of one file to where they are declared. */
export class Names {
  constructor(private readonly source: SourceCode) {}

  /** The exported name that an identifier, or `namespace.name`, stands for, if it is imported from this module. */
  importedFrom(module: string, expression: Node | null | undefined): string | undefined {
    const node = unwrap(expression);
    const specifier = this.definitionOf(node?.object ?? node);
    if (specifier?.parent?.source?.value !== module) return undefined;
    if (specifier.type === 'ImportNamespaceSpecifier') return node?.property?.name;
    return node?.object ? undefined : specifier.imported?.name;
  }

  classNamed(expression: Node | null | undefined): Node | undefined {
    const definition = this.definitionOf(unwrap(expression));
    return definition?.type === 'ClassDeclaration' ? definition : undefined;
  }

  /** For an identifier, or a field such as `this.lines`. */
  declarationOf(expression: Node | undefined): Declaration {
    if (expression?.object?.type === 'ThisExpression' && !expression.computed)
      return fieldNamed(classOfThis(expression), expression.property?.name);
    const variable = this.variableOf(expression);
    const [identifier, definition] = [variable?.identifiers[0] as Node, this.definitionOf(expression)];
    if (!variable || !definition) return {};
    const isFixed = variable.references.every((reference) => reference.init || !reference.isWrite());
    return {
      type: identifier.typeAnnotation?.typeAnnotation,
      value: isFixed && definition.id === identifier ? definition.init : undefined,
      firstOf: definition.params?.[0] === identifier ? definition : undefined,
    };
  }

  private definitionOf(identifier: Node | undefined): Node | undefined {
    return this.variableOf(identifier)?.defs[0]?.node as Node | undefined;
  }

  private variableOf(identifier: Node | undefined): Scope.Variable | undefined {
    if (identifier?.type !== 'Identifier') return undefined;
    let scope: Scope.Scope | null = this.source.getScope(identifier as unknown as Rule.Node);
    while (scope && !scope.set.has(identifier.name ?? '')) scope = scope.upper;
    return scope?.set.get(identifier.name ?? '');
  }
}

/** The class whose instance `this` is at a node. */
export function classOfThis(node: Node): Node | undefined {
  const scope = enclosing(node, [
    'FunctionExpression',
    'FunctionDeclaration',
    'PropertyDefinition',
    'StaticBlock',
  ]);
  const member = scope?.type === 'PropertyDefinition' ? scope : scope?.parent;
  return member?.parent?.type === 'ClassBody' && !member.static ? enclosing(member, CLASSES) : undefined;
}

function fieldNamed(type: Node | undefined, name: string | undefined): Declaration {
  for (const member of membersOf(type)) {
    if (member.type === 'PropertyDefinition' && !member.static && member.key?.name === name)
      return { type: member.typeAnnotation?.typeAnnotation, value: member.value };
    for (const { parameter } of member.kind === 'constructor' ? (member.value?.params ?? []) : [])
      if (parameter && parameter.name === name) return { type: parameter.typeAnnotation?.typeAnnotation };
  }
  return {};
}
