import { squash } from './text';

/** No name, code or place is written like these. */
const MARKS =
  /^([-–—_.*/\s]+|\?|n\s?[/\\.]\s?[acd]\.?|k\.\s?a\.?|\\N|[(<[](null|none|blank|empty|unknown|not set|leer|vide)[)>\]])$/i;
const WORDS = new Set(
  `none null nil nan undefined unknown empty blank missing tbd tba no notavailable notapplicable notprovided
  notgiven notknown notspecified notset notlisted unavailable unspecified nodata noemail nomail nophone nofax
  nonumber noaddress
  kein keine keiner keineangabe unbekannt nichtvorhanden nichtbekannt entfallt
  aucun aucune neant inconnu inconnue nonrenseigne nonrenseignee noncommunique nondisponible
  ninguno ninguna desconocido desconocida sindatos notiene noaplica nodisponible sincorreo sintelefono`.split(
    /\s+/,
  ),
);
/** These are also Namibia, Norway, Naples, North Dakota and so on. */
const INITIALS = /^(na|no|nd|nc|ka)$/i;
const LONGEST = 20;

/** Which values a column holds: "None" can be a surname, and "NA" a country or a region. */
export type Expected = 'name' | 'code' | 'contact' | 'text';

/** Whether a cell only says that there is no value. */
export function isPlaceholder(text: string, expected: Expected = 'text'): boolean {
  if (text.length > LONGEST) return false;
  if (MARKS.test(text)) return true;
  if (expected === 'name') return false;
  if (INITIALS.test(text)) return expected !== 'code';
  return (expected === 'contact' && /^[0\s().+-]+$/.test(text)) || WORDS.has(squash(text));
}
