import * as fc from 'fast-check';
import { previewImport } from 'typeorm-guarded/csv';
import { useFiles } from '../support/files';
import { outline } from './outline';

const file = useFiles();

/** Reads a file of one row, given as `Header=value;Header=value`. */
async function read(pairs, options?) {
  const columns = pairs.split(/;\s*/).map((pair) => pair.split('='));
  const line = (at) => columns.map((column) => `"${column[at]}"`).join(',');
  const { report, records } = await previewImport(file(`${line(0)}\n${line(1)}`), options);
  return { ...report, record: [...records].map(outline).join() };
}

test.each([
  [
    'Xero',
    `*ContactName=Acme;EmailAddress=a@example.com;POAddressLine1=1 Elm St;POAddressLine4=Rear;POCity=Salem;POCountry=USA;
    SAAddressLine1=9 Dock Rd;SACity=Leeds;DDINumber=503 555 0104;BankAccountNumber=1234567890;Person1Email=t@example.com`,
    'Acme; mailing: 1 Elm St|Rear|Salem|US; physical: 9 Dock Rd|Leeds; direct: 503 555 0104|US; a@example.com',
  ],
  [
    'QuickBooks',
    `Customer=Acme;First Name=Ada;Last Name=Example;Alt. Phone=503-555-0102;Main Phone=503-555-0101;Bill to 1=Acme;
    Bill to 2=Ada Example;Bill to 3=1 Elm St;Bill to 4=Salem, OR 97301`,
    'Acme; billing: 1 Elm St|Salem, OR 97301; 503-555-0101; 503-555-0102',
  ],
  [
    'Salesforce',
    `Id=003A;FirstName=Ada;LastName=Example;AccountId=001B;Account Name=Acme;OtherStreet=9 Dock Rd;MailingStreet=1 Elm St;
    Mailing Zip/Postal Code=97301;Email Opt Out=0;Contact Owner=Bo;Owner Email=bo@example.com`,
    'Ada Example #003A at Acme; mailing: 1 Elm St|97301; other: 9 Dock Rd',
  ],
  [
    'HubSpot',
    `Record ID=5;First Name=Ada;Last Name=Example;Mobile Phone Number=+1 503 555 0102;City=Salem;State/Region=OR;
    IP City=portland;Email Domain=example.com;Additional email addresses=b@example.com;Email=a@example.com`,
    'Ada Example #5; Salem|OR; mobile: +1 503 555 0102; a@example.com; b@example.com',
  ],
  [
    'Zoho',
    `Display Name=Ada;EmailID=a@example.com;Billing Address=1 Elm St;Billing Code=97301;Billing Country=U.S.A;
    Shipping Address=9 Dock Rd;Shipping Country=UK;Shipping Phone=0113 496 0000`,
    'Ada; billing: 1 Elm St|97301|US; shipping: 9 Dock Rd|GB; shipping: 0113 496 0000|GB; a@example.com',
  ],
  [
    'Pipedrive',
    'Person - ID=1;Person - Name=Ada;Person - Email - Work=a@example.com;Person - Phone - Mobile=503-555-0102',
    'Ada #1; mobile: 503-555-0102; work: a@example.com',
  ],
  [
    'Dynamics',
    'fullname=Ada;Address 1: Street 1=1 Elm St;Address 1: Street 2=Rear;address2_line1=9 Dock Rd;address2_city=Leeds',
    'Ada; 1 Elm St|Rear; 9 Dock Rd|Leeds',
  ],
  [
    'Magento',
    `firstname=Ada;_address_city=Salem;_address_company=Acme;_address_country_id=US;_address_region=Oregon;
    _address_region_id=49;_address_street=1 Elm St;_address_default_billing_=1`,
    'Ada at Acme; 1 Elm St|Salem|Oregon|US',
  ],
  [
    'BigCommerce',
    'Name=Ada;Address Line 1 - 1=1 Elm St;Address Line 2 - 1=Rear;Suburb/City - 1=Salem;Address Line 1 - 2=9 Dock Rd;Suburb/City - 2=Leeds',
    'Ada; 1 Elm St|Rear|Salem; 9 Dock Rd|Leeds',
  ],
  [
    'WooCommerce',
    'first_name=;last_name=;shipping_first_name=Tom;billing_first_name=Bo;billing_last_name=Sample;billing_address_1=2 Oak St',
    'Bo Sample; billing: 2 Oak St',
  ],
  [
    'Outlook in German',
    `Vorname=Erika;Weitere Vornamen=B;Nachname=Beispiel;Straße geschäftlich=Weg 1;Ort geschäftlich=Berlin;
    Land/Region geschäftlich=Deutschland;Weitere Straße=Platz 3;Weiterer Ort=Bern;Fax geschäftlich=030 5550101;
    Haupttelefon=030 5550107;E-Mail 2: Adresse=b@example.org;E-Mail 2: Typ=SMTP;Ort=Raum 5`,
    'Erika Beispiel; business: Weg 1|Berlin|DE; other: Platz 3|Bern; 030 5550107|DE; business fax: 030 5550101|DE; b@example.org',
  ],
  [
    'Thunderbird in French',
    `Prénom=Zoé;Nom de famille=Exemple;Adresse électronique principale=z@example.org;Portable=06 39 98 00 01;
    Adresse privée=4 rue X;Adresse privée 2=Bât B;Ville=Lyon;Pays/État=Rhône;Pays/Région (domicile)=France;
    Adresse professionnelle=5 rue Y;Ville=Liège;Pays/État=;Pays/Région (bureau)=Belgique`,
    'Zoé Exemple; home: 4 rue X|Bât B|Lyon|Rhône|FR; work: 5 rue Y|Liège|BE; mobile: 06 39 98 00 01|FR; z@example.org',
  ],
  [
    'Outlook in Spanish',
    `Nombre=Ana;Segundo nombre=M;Apellidos=Ejemplo;Calle del domicilio=Calle Y 2;Ciudad de residencia=Toledo;
    País o región del domicilio=España;Particular=910 000 005;Dirección de correo electrónico=a@example.org`,
    'Ana Ejemplo; home: Calle Y 2|Toledo|ES; home: 910 000 005|ES; a@example.org',
  ],
  [
    'a German customer list',
    'Kundennummer=7;Name=Beispiel;Vorname=Erika;Strasse=Weg;Nr.=12a;PLZ=10115;Land=D;Lieferanschrift=Gasse 2',
    'Erika Beispiel #7; Weg 12a|10115|DE; delivery: Gasse 2',
  ],
  [
    'a Spanish one',
    'Nombre=Ana;Primer apellido=Ejemplo;Segundo apellido=Prueba;Domicilio=Mayor, 1;C.P.=28001;Estado=Activo',
    'Ana Ejemplo Prueba; home: Mayor, 1|28001',
  ],
])('a row from %s', async (_name, pairs, expected) => {
  expect((await read(pairs)).record).toBe(expected);
});

test.each([
  ['Name=Ada;Surname=Example', 'Ada Example'],
  ['Name=Ada Example;Surname=Example', 'Ada Example'],
  ['Prénom=Zoé;Nom=Exemple;Nom=Zoé Exemple', 'Zoé Exemple'],
  ['Display Name=ada;First Name=Ada;Last Name=Example', 'Ada Example'],
  ['First Name=Ada;Contact=503-555-0101', 'Ada; 503-555-0101'],
  ['Name=#1001;Billing Name=Ada', 'Ada'],
  [
    'Student Name=Ada;Student Email=a@example.com;Guardian Name=Tom;Guardian Phone=503-555-0101',
    'Ada; a@example.com',
  ],
  ['Name=Ada;Mailing Address=1 Elm St;City=Salem', 'Ada; mailing: 1 Elm St|Salem'],
  ['Name=Ada;Address=1 Elm St;Billing City=Salem', 'Ada; billing: 1 Elm St|Salem'],
  ['Name=Ada;Address 1=1 Elm St;Address 2=Rear;City=Salem', 'Ada; 1 Elm St|Rear|Salem'],
  [
    'Name=Ada;Address=1 Elm St;City=Salem;Address 2=9 Dock Rd;City 2=Leeds',
    'Ada; 1 Elm St|Salem; 9 Dock Rd|Leeds',
  ],
  ['Name=Ada;Street=1 Elm St;City=Salem;Street=9 Dock Rd;City=Leeds', 'Ada; 1 Elm St|Salem; 9 Dock Rd|Leeds'],
  ['Name=Ada;Street=Elm St;House Number=12;StateProvinceCode=OR;country_id=US', 'Ada; 12 Elm St|OR|US'],
  ['Name=Ada;City=Waterloo;Province Code=ON;Province=Ontario', 'Ada; Waterloo|Ontario'],
  ['Name=Ada;Shipping City=Leeds;Billing City=Salem', 'Ada; billing: Salem; shipping: Leeds'],
  ['Name=Ada;City=Salem;country_id=233', 'Ada; Salem'],
  ['Name=Ada;Address=a@example.com;Mail Address=1 Elm St', 'Ada; mailing: 1 Elm St; a@example.com'],
  ['Name=Ada;Country Code=+44;Phone=113 496 0000;Mobile=yes', 'Ada; +44 113 496 0000'],
])('with the other columns and the values in view, %s', async (pairs, expected) => {
  expect((await read(pairs)).record).toBe(expected);
});

test('the order, case and spacing of words, and a prefix, change nothing', async () => {
  const columns = [
    [['first', 'name'], 'Ada'],
    [['work', 'email'], 'a@example.com'],
    [['home', 'phone', 'number'], '503-555-0101'],
    [['billing', 'street'], '1 Elm St'],
    [['billing', 'zip'], '97301'],
  ] as const;
  const styles = [
    (words) => words.join('_'),
    (words) => words.join(' - ').toUpperCase(),
    (words) => words.map((word) => word[0].toUpperCase() + word.slice(1)).join(''),
  ];
  const table = fc.shuffledSubarray([...columns], { minLength: columns.length });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom(...styles),
      fc.boolean(),
      fc.constantFrom([], ['lead'], ['zq']),
      async (order, style, isReversed, prefix) => {
        const pairs = order.map(
          ([words, value]) => `${style([...prefix, ...(isReversed ? words.toReversed() : words)])}=${value}`,
        );
        expect((await read(pairs.join(';'))).record).toBe(
          'Ada; billing: 1 Elm St|97301; home: 503-555-0101; work: a@example.com',
        );
      },
    ),
    { seed: 3, numRuns: 40 },
  );
});

test('an id that a household shares gives way to one that tells its people apart', async () => {
  const references = async (rows) =>
    [...(await previewImport(file(`id,customer_id,name\n${rows}`))).records].map(outline);
  expect(await references('1,77,Ada Example\n2,77,Tom Example')).toEqual([
    'Ada Example #1',
    'Tom Example #2',
  ]);
  expect(await references('1,77,Ada Example\n2,77,Ada Example')).toEqual(['Ada Example #77']);
});

test('a column is listed as used only if its values were', async () => {
  const { usedColumns, ignoredColumns } = await read('Name=Ada Example;First Name=Ada;Company=Acme;Phone=', {
    as: 'employee',
  });
  expect([usedColumns.map(({ header }) => header), ignoredColumns]).toEqual([
    ['Name', 'Phone'],
    ['First Name', 'Company'],
  ]);
});

test('a country with no address is counted as left out, and not as used', async () => {
  expect(await read('Name=Ada;Country=France')).toMatchObject({
    usedColumns: [{ header: 'Name' }],
    ignoredColumns: [],
    placelessAddresses: 1,
  });
});

describe('warnings', () => {
  const DUTCH =
    'Name=Ada;Straat=Dorpsstraat 1;Woonplaats=Delft;Natie=Nederland;Bellen=015 555 0101;=a@example.org';
  const mapOf = (warnings, field?) =>
    Object.fromEntries(warnings.map((warning) => [warning.header, field ?? warning.field]));

  test.each([
    [DUTCH, 'Ada; Dorpsstraat 1|Delft|NL; 015 555 0101|NL; a@example.org'],
    ['Name=Ada;Street=1 Elm St;Depot=9 Dock Rd', 'Ada; 1 Elm St; 9 Dock Rd'],
    ['Name=Ada;Street=1 Elm St;Address=9 Dock Rd', 'Ada; 1 Elm St; 9 Dock Rd'],
    ['Name=Ada;Here=1 Elm St;There=9 Dock Rd', 'Ada; 1 Elm St; 9 Dock Rd'],
  ])('give the map that keeps each column of %s, or silences it', async (pairs, expected) => {
    const { warnings } = await read(pairs);
    expect(await read(pairs, { map: mapOf(warnings) })).toMatchObject({ record: expected, warnings: [] });
    expect((await read(pairs, { map: mapOf(warnings, 'ignore') })).warnings).toEqual([]);
  });

  test('are not given for dates, amounts, ids and copies', async () => {
    const pairs = `Name=Ada;Email=a@example.com;E-mail Display Name=Ada (a@example.com);Born=1990-01-02;Seen=02.01.2024;Total=12345;
      Order ID=1234567890;Language=DE;Notes=Calls on Fridays;IP=10.20.30.40`;
    expect((await read(pairs)).warnings).toEqual([]);
  });

  test('find a column that is filled only far down', async () => {
    const { report } = await previewImport(file(`Name,Extra\n${'Ada,\n'.repeat(1200)}Bo,bo@example.com`));
    expect(report.warnings).toMatchObject([{ header: 'Extra', looksLike: 'email' }]);
  });
});
