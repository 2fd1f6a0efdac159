import type { Entity, Values } from '../shape/property-bags';
import type { PartShape, Shape } from '../shape/shape';
import { copyField, copyFields, equalField, identityOf } from '../shape/values';
import { CollectionState } from './collection-state';
import { hiddenSlot } from './hidden-slot';
import { recordUndo } from './undo-journal';

/** What the database holds for an entity. */
export interface Stored {
  readonly values: Values;
  readonly holder: CollectionState | undefined;
}

/** Ties an entity to its state. */
export const StateLink = hiddenSlot<EntityState>();

const NO_COLLECTIONS: readonly CollectionState[] = [];

/** All that the core knows about one entity. */
export class EntityState {
  /** The values, replaced on every change, once the entity has been offered to a collection. Until then it holds them. */
  values: Values | undefined = undefined;
  /** Undefined until the entity is stored. */
  stored: Stored | undefined = undefined;
  holder: CollectionState | undefined = undefined;
  partOf: { readonly owner: EntityState; readonly part: PartShape } | undefined = undefined;
  /** The root that an item was first saved under. It can never join another. */
  home: EntityState | undefined = undefined;
  /** Present while TypeORM's listeners run, and takes what they write. */
  draft: Entity | undefined = undefined;
  /** The last values that passed field validation, which need not be validated again. */
  validated: Values | undefined = undefined;
  /** Foreign keys that no property shows, by paths such as `maker.id`, so that a copy keeps them. */
  foreignKeys: Values | 'not loaded' | undefined = undefined;
  /** Why a root can no longer be saved. */
  void: string | undefined = undefined;
  readonly collections: readonly CollectionState[];
  sealed = false;

  constructor(
    readonly shape: Shape,
    readonly entity: Entity,
  ) {
    StateLink.set(entity, this);
    this.collections = shape.collections.length
      ? shape.collections.map((collection) => new CollectionState(this, collection))
      : NO_COLLECTIONS;
  }

  get current(): Values {
    return this.values ?? this.entity;
  }

  /** Whether it is in a collection, or has been stored in one. */
  get isItem(): boolean {
    return (this.holder ?? this.home ?? this.stored?.holder) !== undefined;
  }

  get key(): unknown {
    return this.current[this.shape.key.property];
  }

  /** The root, or the top of a subtree that no root holds. */
  get root(): EntityState {
    return this.holder ? this.holder.owner.root : this;
  }

  /** Like `root`, but follows `@OwnsOne` upwards too. */
  get top(): EntityState {
    const { root } = this;
    return root.partOf ? root.partOf.owner.top : root;
  }

  get depth(): number {
    return this.holder ? this.holder.owner.depth + 1 : 0;
  }

  /** Names the entity in a message. */
  get label(): string {
    const { key, shape } = this;
    return key === undefined || key === null ? `a new ${shape.name}` : `${shape.name} ${identityOf(key)}`;
  }

  /** Values that later changes leave alone. */
  snapshot(): Values {
    return this.values ?? copyFields(this.shape, this.entity);
  }

  /** Sets properties, with no check. */
  write(patch: Values): void {
    if (this.values) return this.replaceValues({ ...this.values, ...patch });
    const before = Object.keys(patch).map((property) => [property, this.entity[property]] as const);
    Object.assign(this.entity, patch);
    recordUndo(() => Object.assign(this.entity, Object.fromEntries(before)));
  }

  /** Returns to a snapshot. */
  restore(values: Values): void {
    if (this.values) return this.replaceValues(values);
    const changed = this.shape.fields.filter(
      (field) => !equalField(field, this.entity[field.property], values[field.property]),
    );
    this.write(Object.fromEntries(changed.map((f) => [f.property, copyField(f, values[f.property])])));
  }

  private replaceValues(values: Values): void {
    const before = this.current;
    if (before === values) return;
    const watchers = this.holder?.watchersOfChange(before, values) ?? [];
    for (const watcher of watchers) watcher.leave?.(this);
    this.values = values;
    for (const watcher of watchers) watcher.enter?.(this);
    recordUndo(() => this.replaceValues(before));
  }
}
