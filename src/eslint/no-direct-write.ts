import type { Rule } from 'eslint';
import { calledName, type Node } from './syntax';
import { FromSyntax } from './writes/from-syntax';
import { FromTypes, type Services } from './writes/from-types';
import { Names } from './writes/names';
import { unguardedBy } from './writes/unguarded';
import { mayWrite, writtenBy } from './writes/written-by';

export const noDirectWrite: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: { description: "A guarded entity's rows must be written through its root." },
    schema: [
      {
        type: 'object',
        properties: { directWrites: { enum: ['refuse', 'roots'] } },
        additionalProperties: false,
      },
    ],
    messages: {
      item:
        'This {{method}} of {{name}} skips the rules of its collection. Load the root, call one of its methods and ' +
        'save it. A script can use withoutGuards().',
      root:
        'This {{method}} of {{name}} skips its rules and its version check. Load the {{name}}, change it and save it, ' +
        'or use aggregates().modify(). A script can use withoutGuards().',
    },
  },

  create(context) {
    const { sourceCode } = context;
    const [{ directWrites = 'refuse' } = {}] = context.options as [{ directWrites?: string }?];
    const calls: Node[] = [];
    const functions: Node[] = [];

    // A class may be declared below the code that writes it.
    const check = (): void => {
      const names = new Names(sourceCode);
      const syntax = new FromSyntax(
        names,
        calls.filter((call) => calledName(call) === 'OwnsMany'),
      );
      const services = sourceCode.parserServices as Partial<Services> | undefined;
      const known = services?.program ? new FromTypes(services as Services, syntax) : syntax;
      const scripts = calls.filter(
        (call) =>
          (names.importedFrom('typeorm-guarded', call.callee) ?? calledName(call)) === 'withoutGuards',
      );
      const isUnguarded = unguardedBy(scripts, functions, sourceCode);

      for (const call of calls.filter(mayWrite)) {
        const [entity, method] = [writtenBy(call, known), calledName(call)];
        if (!entity || isUnguarded(call)) continue;
        if (directWrites === 'roots' && !entity.isItem && method !== 'clear') continue;
        context.report({
          node: (call.callee?.property ?? call) as unknown as Rule.Node,
          messageId: entity.isItem ? 'item' : 'root',
          data: { method, name: entity.name },
        });
      }
    };

    return {
      CallExpression: (node: Node) => void calls.push(node),
      ':function': (node: Node) => void functions.push(node),
      'Program:exit': check,
    } as unknown as Rule.RuleListener;
  },
};
