/** The most characters that each field holds, and the most items in each collection. */
export const LIMITS = {
  items: 10_000,
  name: 200,
  reference: 100,
  label: 50,
  line: 200,
  place: 100,
  postalCode: 20,
  phone: 50,
  email: 254,
} as const;
