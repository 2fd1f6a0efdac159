import type { DataSource, EntityManager } from 'typeorm';
import { optionalLibrary } from '../../mapping/optional-library';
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
  const library = optionalLibrary('@nestjs-cls/transactional') as
    { TransactionHost?: { _instanceMap?: Hosts } } | undefined;
  return library?.TransactionHost?._instanceMap ?? new Map();
}
