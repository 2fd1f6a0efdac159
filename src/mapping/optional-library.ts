import { createRequire } from 'node:module';

/** A module of a library that the application may have, or undefined where it does not. Bundlers leave it alone. */
export function optionalLibrary(name: string): unknown {
  try {
    return createRequire(__filename)(name);
  } catch {
    return undefined;
  }
}
