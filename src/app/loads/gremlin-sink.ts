import { bulkLoad, hasBulkPath } from '../../store/local-loader.js';
import { storeCustomers } from '../customers/store.js';
import { loadFilesOf } from './bulk/tables.js';
import type { Sink } from './sink.js';

/** With several at once, the graph works on one batch while the service prepares another. */
export const gremlinSink: Sink = {
  batchRows: 500,
  concurrency: 3,
  store: (context, records) => storeCustomers(context, records),
  canCreate: ({ graph }) => hasBulkPath(graph),
  create: async ({ graph }, customers, { signal }) =>
    (await bulkLoad(graph, loadFilesOf([...customers.values()]), signal)).refused,
};
