import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, onePrimary, OwnsMany, unique } from 'typeorm-guarded';

/** Has a shipping default and a billing default, and may have neither. */
@Entity()
export class Buyer extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Place, (place) => place.buyer, {
    rules: [
      unique('street'),
      onePrimary('isShipping', { optional: true }),
      onePrimary('isBilling', { optional: true }),
    ],
    order: { addedAt: 'DESC' },
  })
  protected _places?: Place[];

  private get placeList(): GuardedCollection<Place> {
    return this.collection((buyer) => buyer._places);
  }

  get places(): readonly Place[] {
    return this.placeList.items;
  }

  get shipping(): Place | undefined {
    return this.placeList.primaryOf('isShipping');
  }

  get billing(): Place | undefined {
    return this.placeList.primaryOf('isBilling');
  }

  addPlace(street: string): Place {
    return this.placeList.add({ street });
  }

  removePlace(place: Place, successor?: Place): void {
    this.placeList.remove(place, { successor });
  }

  shipTo(place: Place): void {
    this.placeList.setPrimary(place, 'isShipping');
  }

  billTo(place: Place | undefined): void {
    if (place) this.placeList.setPrimary(place, 'isBilling');
    else if (this.billing) this.placeList.update(this.billing, { isBilling: false });
  }
}

@Entity()
export class Place {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly street!: string;
  @Column('boolean') readonly isShipping!: boolean;
  @Column('boolean') readonly isBilling!: boolean;
  @CreateDateColumn({ type: 'timestamptz' }) readonly addedAt!: Date;
  @ManyToOne(() => Buyer, { nullable: false }) readonly buyer!: Buyer;
}
