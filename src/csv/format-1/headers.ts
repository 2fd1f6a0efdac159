// How format 1 read a header. Stored ids were derived from it, so never change what it returns.
import type { ContactKind } from '../contact-record';

export type Section = 'record' | 'address' | 'phone' | 'email';

/** What a column holds. */
export interface Meaning {
  readonly section: Section;
  readonly part: string;
  /** The columns of one address, phone or email share a group. A column with none is a group of its own. */
  readonly group?: string;
  /** Of two columns for one field, the one with the lower rank counts. */
  readonly rank?: number;
}

/** The names that each field goes by, best first. */
const RECORD_FIELDS = {
  uuid: 'contactuuid',
  name: 'name fullname contactname displayname customername employeename contactperson contact customer',
  firstName: 'firstname givenname forename first',
  lastName: 'lastname familyname surname last',
  organization:
    'organization organisation organizationname organisationname company companyname organization1name businessname defaultaddresscompany',
  jobTitle: 'jobtitle organizationtitle organization1title contacttitle position title',
};
const ADDRESS_PARTS = {
  line1: 'line1 street street1 streetaddress address address1 addressline addressline1',
  line2: 'line2 street2 streetaddress2 address2 addressline2 extendedaddress apartment suite',
  line3: 'line3 street3 address3 addressline3',
  poBox: 'pobox',
  formatted: 'formatted',
  city: 'city town locality towncity citytown',
  region: 'region state province stateprovince county provincecode statecode',
  postalCode: 'postalcode postcode zip zipcode zippostalcode',
  country: 'countrycode country countryregion countryname',
};
const PLACES = 'business|home|other|work|office|billing|shipping|mailing|delivery|personal|private';
const PHONE_KINDS = `${PLACES}|mobile|cell|car|radio|assistants|ttytdd|companymain|main|primary|contact|customer|defaultaddress`;
const PHONE = new RegExp(
  `^(?:(${PHONE_KINDS})?(phone|telephone|tel|fax|mobile|cell|pager)(?:number|no)?\\d*|(callback|isdn|telex))$`,
);
const EMAIL = new RegExp(`^(${PLACES}|primary|contact|customer)?e?mail\\d*(?:address)?\\d*$`);
const NUMBERED = /^(address|phone|email)(\d+)([a-z].*)$/;

/** A header without case, spaces or punctuation. */
export function normalizeHeader(header: string): string {
  return header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function meaningOf(header: string, kind: ContactKind): Meaning | undefined {
  const name = normalizeHeader(header);
  const ids = [
    'reference',
    `${kind}id`,
    `${kind}number`,
    `${kind}no`,
    'id',
    'recordid',
    'externalid',
    'contactid',
  ];
  const field = lookUp({ ...RECORD_FIELDS, reference: [...ids, 'customerid', 'employeeid'].join(' ') }, name);
  if (field) return { section: 'record', ...field };
  return numberedItem(name) ?? singleItem(name) ?? addressPart(name);
}

function lookUp(table: Record<string, string>, name: string): { part: string; rank: number } | undefined {
  for (const [part, names] of Object.entries(table)) {
    const rank = names.split(' ').indexOf(name);
    if (rank >= 0) return { part, rank };
  }
  return undefined;
}

/** Google's `Phone 1 - Value`, and the export's `Phone 1 Number`. */
function numberedItem(name: string): Meaning | undefined {
  const [, section, group, rest] = NUMBERED.exec(name) ?? [];
  if (!section) return undefined;
  const own = {
    address: ADDRESS_PARTS,
    phone: { value: 'value number', country: 'country' },
    email: { value: 'value address' },
  }[section] as Record<string, string>;
  const found = lookUp({ ...own, label: 'label type', primary: 'primary' }, rest);
  return found && { section: section as Section, group, ...found };
}

function singleItem(name: string): Meaning | undefined {
  if (PHONE.test(name)) return { section: 'phone', part: 'value' };
  return EMAIL.test(name) ? { section: 'email', part: 'value' } : undefined;
}

function addressPart(name: string): Meaning | undefined {
  const [, place = '', rest] = new RegExp(`^(${PLACES}|default)?(.*)$`, 'u').exec(name) ?? [];
  const found = lookUp(ADDRESS_PARTS, rest) ?? lookUp(ADDRESS_PARTS, rest.replace(/^address/, ''));
  return found && found.part !== 'formatted' ? { section: 'address', group: place, ...found } : undefined;
}
