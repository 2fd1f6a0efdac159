import { AsyncLocalStorage } from 'node:async_hooks';
import { join, sep } from 'node:path';

const LIBRARY = join(__dirname, '..', '..') + sep;
const FRAMES = 40;

const outerSite = new AsyncLocalStorage<string>();

/** Where in the application the running call was made, as a line of a stack trace. */
export function callSite(): string {
  return outerSite.getStore() ?? firstOwnFrame();
}

/** For a call whose writes come after an `await`, by which time its caller is off the stack. */
export function keepingCallSite<T>(work: () => T): T {
  return outerSite.run(callSite(), work);
}

function firstOwnFrame(): string {
  const { stackTraceLimit } = Error;
  const format = Reflect.get(Error, 'prepareStackTrace') as typeof Error.prepareStackTrace | undefined;
  Error.stackTraceLimit = FRAMES;
  // Chosen by the file that runs, and then written as the application's source maps have it.
  Error.prepareStackTrace = (error, frames): unknown => {
    const own = frames.filter((frame) => isOwnFile(frame.getFileName())).slice(0, 1);
    return format
      ? format(error, own)
      : `\n at ${own.map((frame) => (frame as { toString(): string }).toString()).join()}`;
  };
  try {
    return /\n\s*at (.+)/.exec(new Error().stack ?? '')?.[1] ?? 'an unknown place';
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace: format });
  }
}

function isOwnFile(file: string | null | undefined): boolean {
  return (
    !!file && !file.startsWith('node:') && !file.startsWith(LIBRARY) && !/[\\/]node_modules[\\/]/.test(file)
  );
}
