import type { Node } from '../syntax';

/** A guarded entity class. The node of a tree is both a root and an item. */
export interface Guarded {
  readonly name: string;
  readonly isRoot: boolean;
  readonly isItem: boolean;
}

/** The TypeORM object that a method is called on, and the guarded entity that it is bound to. */
export interface Receiver {
  /** `class` and `instance` are those of an entity that extends `BaseEntity`. */
  readonly kind: 'manager' | 'repository' | 'builder' | 'class' | 'instance';
  readonly entity?: Guarded | undefined;
}

/** What can be told about the expressions of one file. Each answer is `undefined` where there is doubt. */
export interface Knowledge {
  /** The guarded class that an expression such as `Line` names. */
  classOf(expression: Node | undefined): Guarded | undefined;
  /** The guarded class that an expression is an instance of, or an array of instances. */
  instanceOf(expression: Node | undefined): Guarded | undefined;
  /** For a call of one of TypeORM's own methods. */
  receiverOf(call: Node): Receiver | undefined;
}
