import { IsEmail } from 'class-validator';
import { Entity, Index } from 'typeorm';
import { ContactItem, type ContactItemInput } from './contact-item';
import { LIMITS } from './fields/limits';
import { TextColumn } from './fields/text-column';

/** An email address to add. */
export interface EmailInput extends ContactItemInput {
  readonly address: string;
}

/** An email address of a `ContactInfo`. */
@Entity('contact_email')
@Index('contact_email_duplicate_key', ['duplicateKey'])
export class Email extends ContactItem {
  @TextColumn(LIMITS.email, { name: 'address' })
  @IsEmail({ allow_underscores: true }, { message: 'must be an email address' })
  readonly address!: string;
}
