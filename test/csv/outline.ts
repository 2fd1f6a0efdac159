/** A record in one line, with its primaries first: `Ada #7 at Acme; home: 1 Elm St|Salem; 555 0100|US; ada@example.com`. */
export function outline({ name, reference, organization, addresses, phones, emails }: any) {
  const items = (list, ...fields) =>
    list
      .toSorted((a, b) => b.isPrimary - a.isPrimary)
      .map(
        (item) =>
          (item.label ? `${item.label}: ` : '') + fields.flatMap((field) => item[field] ?? []).join('|'),
      );
  return [
    [name, reference && `#${reference}`, organization && `at ${organization}`].filter(Boolean).join(' '),
    ...items(addresses, 'line1', 'line2', 'city', 'region', 'postalCode', 'country'),
    ...items(phones, 'number', 'country'),
    ...items(emails, 'address'),
  ].join('; ');
}
