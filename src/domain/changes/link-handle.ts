import { UsageError } from '../errors';
import { keyOf } from '../shape/keys';
import type { Entity } from '../shape/property-bags';
import { isPlainObject } from '../shape/values';
import type { EntityState } from '../state/entity-state';
import { admitLink, isLinkable } from '../state/links';
import { CollectionHandle } from './collection-handle';
import { replaceLinks } from './replace-links';

/** The handle on a `@LinksMany` field. */
export class LinkHandle extends CollectionHandle {
  override add(input: unknown): Entity {
    return this.append(admitLink, input, false);
  }

  override replace(inputs: unknown): void {
    replaceLinks(this.state, inputs);
  }

  override adopt(): never {
    throw this.onlyLinks();
  }

  override update(): never {
    throw this.onlyLinks();
  }

  protected override find(target: unknown): EntityState {
    const { shape } = this.state;
    const isEntity = isLinkable(shape, target) || isPlainObject(target);
    return super.find(isEntity ? keyOf(shape.item, target) : target);
  }

  private onlyLinks(): UsageError {
    const { label, shape } = this.state;
    return new UsageError(
      `${label} holds links. Add and remove those, and save a ${shape.item.name} by itself.`,
    );
  }
}
