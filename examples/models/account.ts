import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, onePrimary, OwnsMany } from 'typeorm-guarded';

export type Purpose = 'billing' | 'shipping';

@Entity()
export class Account extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Location, (location) => location.account, {
    rules: [onePrimary('isDefault', { per: 'purpose', requireSuccessor: true })],
  })
  protected _locations?: Location[];

  get locations(): readonly Location[] {
    return this.collection((account) => account._locations).items;
  }

  defaultFor(purpose: Purpose): Location | undefined {
    return this.collection((account) => account._locations).primaryFor(purpose);
  }

  addLocation(street: string, purpose: Purpose): Location {
    return this.collection((account) => account._locations).add({ street, purpose });
  }

  makeDefault(location: Location): void {
    this.collection((account) => account._locations).setPrimary(location);
  }

  removeLocation(location: Location, successor?: Location): void {
    this.collection((account) => account._locations).remove(location, { successor });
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
