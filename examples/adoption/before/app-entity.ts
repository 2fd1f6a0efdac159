import { BaseEntity, DeleteDateColumn, PrimaryGeneratedColumn, VersionColumn } from 'typeorm';

export abstract class AppEntity extends BaseEntity {
  @PrimaryGeneratedColumn() id!: number;
  @VersionColumn({ default: 1 }) revision!: number;
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt?: Date | null;

  /** Needs `useDefineForClassFields: false`, or a subclass's fields would overwrite the input. */
  constructor(input?: object) {
    super();
    Object.assign(this, input);
  }
}
