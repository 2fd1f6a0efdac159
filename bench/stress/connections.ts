import { Client, type ClientConfig } from 'pg';
import type { DataSourceOptions } from 'typeorm';
import type { Random } from './change';

export const QUERY_TIMEOUT_MS = 400;

/**
 * A pool whose queries time out, which replaces its connections often, and whose server ends one new session in
 * four a millisecond after it is ready.
 */
export function unreliablePool(url: string, random: Random, isDoomed: () => boolean): DataSourceOptions {
  class ShortLivedClient extends Client {
    constructor(config: ClientConfig) {
      super({ ...config, options: random(4) === 0 && isDoomed() ? '-c idle_session_timeout=1' : undefined });
    }
  }
  return {
    type: 'postgres',
    url,
    extra: { Client: ShortLivedClient, maxUses: 300, query_timeout: QUERY_TIMEOUT_MS },
  };
}
