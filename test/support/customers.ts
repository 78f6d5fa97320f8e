import { storeCustomers } from '../../src/app/customers/store.js';
import { __ } from '../../src/store/gremlin.js';

/** Stores customers as a load does. Each is `{id, identifiers}`, with any of a record's other fields. */
export function backfill({ context }, customers) {
  const records = customers.map(({ identifiers = [], ...rest }) => ({
    details: {},
    holdings: identifiers.map((identifier) => ({ identifier })),
    ...rest,
  }));
  return storeCustomers(context, records);
}

/** A signup's fields for these identifiers. */
export function holding(...identifiers) {
  return {
    identifiers: identifiers.map((each) => ({
      type: each.split(':')[0],
      value: each.slice(each.indexOf(':') + 1),
    })),
  };
}

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Each customer, identifier and edge, and the directory, with its properties. */
export async function dumpWith(run) {
  const describe = (elements) =>
    elements.project('id', 'label', 'values').by(__.id()).by(__.label()).by(__.valueMap());
  const rows = [
    ...(await run((g) => describe(g.V().hasLabel('customer', 'identifier', 'kindred_directory')))),
    ...(await run((g) => describe(g.E()))),
  ];
  const plain = (row) => [...row.get('values')].map(([key, values]) => [key, [values].flat().sort()]);
  return Object.fromEntries(
    rows.map((row) => [row.get('id'), { label: row.get('label'), ...Object.fromEntries(plain(row)) }]),
  );
}

export const dump = ({ context }) => dumpWith((build) => context.graph.read('test', build));
