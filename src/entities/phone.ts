import { Entity, Index } from 'typeorm';
import { ContactItem, type ContactItemInput } from './contact-item';
import { CountryColumn } from './fields/country';
import { LIMITS } from './fields/limits';
import { Holds, TextColumn } from './fields/text-column';

/** A phone number to add. */
export interface PhoneInput extends ContactItemInput {
  /** As people write it, with any extension. */
  readonly number: string;
  /** Where a number without a `+` is dialled from: a name, an alias or an ISO 3166 code. */
  readonly country?: string | null;
}

const THREE_DIGITS = /^(?:\P{Nd}*\p{Nd}){3}/u;
const PHONE_CHARACTERS = /^[\p{L}\p{M}\p{Nd}\p{Pd}\p{Cf}\s+＋()（）[\]./,;:=#*~−]*$/u;
/** What a spreadsheet makes of a long number. */
const SCIENTIFIC = /^[+-]?\d(?:[.,]\d+)?E\+?\d+$/i;

function isPhoneNumber(value: unknown): boolean {
  if (typeof value !== 'string' || value.length > 2 * LIMITS.phone) return true;
  return THREE_DIGITS.test(value) && PHONE_CHARACTERS.test(value) && !SCIENTIFIC.test(value);
}

/** A phone or fax number of a `ContactInfo`. */
@Entity('contact_phone')
@Index('contact_phone_duplicate_key', ['duplicateKey'])
export class Phone extends ContactItem {
  @TextColumn(LIMITS.phone, { name: 'number' })
  @Holds('isPhoneNumber', 'must be a phone number with at least 3 digits', isPhoneNumber)
  readonly number!: string;

  /** An ISO 3166 alpha-2 code. */
  @CountryColumn()
  readonly country!: string | null;
}
