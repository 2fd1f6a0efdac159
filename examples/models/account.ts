import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, onePrimary, OwnsMany } from 'typeorm-guarded';

export type Purpose = 'billing' | 'shipping';

@Entity()
export class Account extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Location, (location) => location.account, {
    rules: [onePrimary('isDefault', { per: 'purpose', requireSuccessor: true })],
  })
  protected _locations?: Location[];

  private get locationList(): GuardedCollection<Location> {
    return this.collection((account) => account._locations);
  }

  get locations(): readonly Location[] {
    return this.locationList.items;
  }

  defaultFor(purpose: Purpose): Location | undefined {
    return this.locationList.primaryFor(purpose);
  }

  addLocation(street: string, purpose: Purpose): Location {
    return this.locationList.add({ street, purpose });
  }

  makeDefault(location: Location): void {
    this.locationList.setPrimary(location);
  }

  removeLocation(location: Location, successor?: Location): void {
    this.locationList.remove(location, { successor });
  }
}

@Entity()
export class Location {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly street!: string;
  @Column('enum', { enum: ['billing', 'shipping'] }) readonly purpose!: Purpose;
  @Column('boolean') readonly isDefault!: boolean;
  @ManyToOne(() => Account, { nullable: false }) readonly account!: Account;
}
