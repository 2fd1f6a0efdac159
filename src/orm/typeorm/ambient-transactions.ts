import { createRequire } from 'node:module';
import type { DataSource, EntityManager } from 'typeorm';
import { dataSourceOf } from '../../mapping/typeorm-version';

type Hosts = ReadonlyMap<unknown, { readonly tx?: Partial<EntityManager> }>;

let hosts: Hosts | undefined;

/**
 * The manager of the transaction that a library has opened around the running call, or else the data source's own.
 * typeorm-transactional swaps that property; @nestjs-cls/transactional has to be asked.
 */
export function ambientManager(dataSource: DataSource): EntityManager {
  for (const { tx } of (hosts ??= nestTransactionHosts()).values()) {
    if (tx?.queryRunner && dataSourceOf(tx) === dataSource) return tx as EntityManager;
  }
  return dataSource.manager;
}

function nestTransactionHosts(): Hosts {
  try {
    const library = createRequire(__filename)('@nestjs-cls/transactional') as {
      TransactionHost: { _instanceMap?: Hosts };
    };
    return library.TransactionHost._instanceMap ?? new Map();
  } catch {
    return new Map();
  }
}
