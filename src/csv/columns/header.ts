import type { Word } from './header-words';
import type { Concept } from './vocabulary';

/** A header's words, and the questions that are asked of them. */
export class Header {
  readonly concepts: Set<Concept>;
  readonly numbers: number[];

  constructor(readonly words: readonly Word[]) {
    this.concepts = new Set(words.flatMap(({ concept }) => concept ?? []));
    this.numbers = words.map(({ text }) => Number(text)).filter(Number.isInteger);
  }

  has(...any: readonly Concept[]): boolean {
    return any.some((concept) => this.concepts.has(concept));
  }

  hasOnly(...allowed: readonly Concept[]): boolean {
    return [...this.concepts].every((concept) => concept === 'someoneElse' || allowed.includes(concept));
  }

  /** Whether a number follows one of these words, and more words follow it. */
  isNumbered(...any: readonly Concept[]): boolean {
    return this.words.some(
      ({ concept }, at, words) =>
        concept && any.includes(concept) && /^\d/.test(words[at + 1]?.text ?? '') && at + 2 < words.length,
    );
  }

  label(among: readonly Concept[]): string | undefined {
    return among.filter((concept) => this.has(concept)).join(' ') || undefined;
  }

  /** The part that describes an item, as in "Phone 1 Label" and "Phone 1 Primary". */
  get detail(): string | undefined {
    if (this.has('label')) return 'label';
    return this.words.at(-1)?.concept === 'primary' && /^\d/.test(this.words.at(-2)?.text ?? '')
      ? 'primary'
      : undefined;
  }
}
