import type { INestApplication } from '@nestjs/common';
import {
  ApiProperty,
  DocumentBuilder,
  OmitType,
  PartialType,
  PickType,
  SwaggerModule,
} from '@nestjs/swagger';

/** Serves the document at `/docs-json`, and a page to try it at `/docs`. */
export function serveOpenApi(app: INestApplication): void {
  const about = new DocumentBuilder().setTitle('Customers').build();
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, about));
}

const Text = () => ApiProperty({ type: String });
const TextOrNull = () => ApiProperty({ type: String, nullable: true });
const Uuid = () => ApiProperty({ type: String, format: 'uuid' });
const Integer = () => ApiProperty({ type: 'integer' });
const Time = () => ApiProperty({ type: String, format: 'date-time' });

class ItemJson {
  @Uuid() id!: string;
  @TextOrNull() label!: string | null;
  @ApiProperty({ type: Boolean }) isPrimary!: boolean;
}

class AddressJson extends ItemJson {
  @TextOrNull() line1!: string | null;
  @TextOrNull() line2!: string | null;
  @TextOrNull() city!: string | null;
  @TextOrNull() region!: string | null;
  @TextOrNull() postalCode!: string | null;
  @TextOrNull() country!: string | null;
}

class PhoneJson extends ItemJson {
  @Text() number!: string;
  @TextOrNull() country!: string | null;
}

class EmailJson extends ItemJson {
  @Text() address!: string;
}

class RootJson {
  @Uuid() id!: string;
  @Integer() version!: number;
  @Time() createdAt!: string;
  @Time() updatedAt!: string;
}

class ContactInfoJson extends RootJson {
  @ApiProperty({ type: [AddressJson] }) addresses!: AddressJson[];
  @ApiProperty({ type: [PhoneJson] }) phones!: PhoneJson[];
  @ApiProperty({ type: [EmailJson] }) emails!: EmailJson[];
}

/** What a `Customer` is as JSON. */
export class CustomerJson extends RootJson {
  @Text() name!: string;
  @TextOrNull() reference!: string | null;
  @TextOrNull() organization!: string | null;
  @ApiProperty({ type: ContactInfoJson }) contactInfo!: ContactInfoJson;
}

export class NewCustomer extends PartialType(PickType(CustomerJson, ['reference', 'organization'])) {
  @ApiProperty({ type: String, required: true }) name!: string;
}

/** With an `id`, it stands for the address that has it. */
export class ListedAddress extends PartialType(AddressJson) {}

export class NewAddress extends OmitType(ListedAddress, ['id']) {}
