import { ContactItem } from '../contact-item';
import { countryCode } from './country';
import { withoutInvisible } from './invisible';

/**
 * Trims text, removes invisible characters, reads empty text as null and turns a country into its code. What it does
 * not understand it passes on unchanged, for the collection to refuse with the right path.
 */
export function tidy<Input>(input: Input): Input {
  if (typeof input !== 'object' || input === null || input instanceof ContactItem) return input;
  if (Array.isArray(input))
    return input.map((item: unknown) => (Array.isArray(item) ? item : tidy(item))) as Input;

  const tidied = { ...input } as Record<string, unknown>;
  for (const name of Object.keys(tidied)) {
    const value = tidied[name];
    if (typeof value !== 'string') continue;
    const text = withoutInvisible(value).trim();
    tidied[name] = text === '' ? null : (name === 'country' && countryCode(text)) || text;
  }
  return tidied as Input;
}
