/**
 * One change to a contact. It adds an address and an email that both carry its token, labelled with the version
 * that it makes, and may do more. So the stored rows show which changes were applied, and whether in full.
 */
export interface Change {
  readonly token: string;
  readonly version: number;
  readonly asPrimary: boolean;
  /** The tokens of earlier changes whose address and email go. */
  readonly removes: readonly string[];
  /** The token of an address that becomes the primary. */
  readonly promotes: string | undefined;
  /** One of a few numbers. It is added if the contact lacks it, else removed. */
  readonly phone: string;
}

interface Item {
  readonly isPrimary: boolean;
}

/** A loaded contact, from either library. */
export interface Seen {
  readonly version: number;
  readonly addresses: readonly (Item & { readonly line1: string | null; readonly label: string | null })[];
  readonly emails: readonly (Item & { readonly address: string })[];
  readonly phones: readonly (Item & { readonly number: string })[];
}

export interface Library {
  read(id: string): Promise<Seen>;
  /** Loads, applies what `plan` returns and saves. `plan` may be called again after a conflict. */
  write(id: string, plan: (seen: Seen) => Change, lock: boolean): Promise<void>;
}

export type Random = (below: number) => number;

const MOST_ITEMS = 6;

export const emailOf = (token: string): string => `${token}@example.com`;

/** A linear congruential generator, so that a seed gives the same choices. The interleaving still differs. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return (below) => Math.floor((((state = Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

export function planChange(token: string, { version, addresses }: Seen, random: Random): Change {
  const tokens = addresses.map(({ line1 }) => line1 as string);
  const removals = Math.min(tokens.length, Math.max(random(4) === 0 ? 2 : 0, tokens.length + 1 - MOST_ITEMS));
  const removes = Array.from({ length: removals }, () => tokens.splice(random(tokens.length), 1)[0]);
  const promotes = random(3) === 0 ? tokens[random(tokens.length)] : undefined;
  return {
    token,
    version: version + 1,
    asPrimary: random(2) === 0,
    removes,
    promotes,
    phone: `555010${random(3)}`,
  };
}

/** Whether a loaded contact shows a state that no sequence of whole changes gives. */
export function isTorn({ version, addresses, emails, phones }: Seen): boolean {
  const newest = Math.max(1, ...addresses.map(({ label }) => Number(label)));
  const tokens = [
    addresses.map(({ line1 }) => emailOf(line1 as string)),
    emails.map(({ address }) => address),
  ];
  const hasOnePrimary = (items: readonly Item[]): boolean =>
    items.filter((item) => item.isPrimary).length === Math.min(1, items.length);
  return (
    newest !== version ||
    tokens[0].sort().join() !== tokens[1].sort().join() ||
    ![addresses, emails, phones].every(hasOnePrimary)
  );
}
