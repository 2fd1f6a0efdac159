import type { Rule, SourceCode } from 'eslint';
import type { Node } from '../syntax';

/**
 * Tells whether a node may run inside one of these `withoutGuards()` calls: it is in one, or in a function of the
 * file that one mentions, directly or through others.
 */
export function unguardedBy(
  calls: readonly Node[],
  functions: readonly Node[],
  source: SourceCode,
): (node: Node) => boolean {
  const reached = new Set(calls);
  for (const node of reached) {
    const words = new Set(source.getTokens(node as unknown as Rule.Node).map(({ value }) => value));
    for (const candidate of functions) {
      const name = candidate.id ?? candidate.parent?.id ?? candidate.parent?.key;
      if (words.has(name?.name ?? '')) reached.add(candidate);
    }
  }
  const isInside = (node: Node | undefined): boolean =>
    !!node && (reached.has(node) || isInside(node.parent));
  return isInside;
}
