import { Problem } from '../../domain/common/problem.js';
import { Partitions } from '../../adapters/files/partitions.js';
import type { Row } from '../../adapters/files/row.js';
import type { Storage } from '../../adapters/files/storage.js';
import { customerId, parseCustomerId } from '../../domain/identity/ids.js';
import { DEFAULT_POLICY } from '../../domain/policy/policy.js';
import { CUSTOMER_FILES } from '../loads/customer-files.js';
import type { FileKind } from '../loads/file-kind.js';
import { readFile } from '../loads/read-file.js';
import type { ReadOptions } from '../loads/read-options.js';

interface Labelled {
  id: string;
  label?: string;
  situation?: string;
}

/** By customer. */
export interface Labels {
  labels: Map<string, string>;
  situations: Map<string, string>;
}

const LABELS: FileKind<Labelled> = {
  name: 'id, label; business_unit, customer_id, label',
  recognise: (header) => header.has('id', 'label') || header.has('business_unit', 'customer_id', 'label'),
  columns: ['id', 'business_unit', 'customer_id', 'label', 'situation'],
  // A word such as NULL is no label, or it would make one person of everyone who has it.
  read: (row) => ({
    id: idIn(row),
    label: row.value('label') && row.code('label')?.normalize(),
    situation: row.value('situation'),
  }),
};

/** The labels often lie in the folder that they describe. */
export const LABELS_BESIDE: FileKind = {
  ...LABELS,
  name: 'labels (id, label)',
  recognise: (header) => LABELS.recognise(header) && !CUSTOMER_FILES.some((kind) => kind.recognise(header)),
  read: () => undefined,
};

function idIn(row: Row): string {
  if (row.header.has('business_unit', 'customer_id')) {
    const businessUnit = row.text('business_unit') ?? row.reject('business_unit', 'is blank. Fill it in.');
    return customerId(businessUnit, row.code('customer_id') ?? row.required('customer_id'));
  }
  return (
    parseCustomerId(row.required('id')) ??
    row.reject('id', "is not a customer's id. Write the business unit, _ and the id, such as US_12345.")
  );
}

/** Each labelled customer's label. One bad row refuses the file, since a score without it would mislead. */
export async function readLabels(storage: Storage, source: string, options: ReadOptions): Promise<Labels> {
  const refusal = (cause: string): Problem => new Problem(400, 'invalid_labels', `${source}: ${cause}`);
  const [file, another] = await storage.list(await storage.resolve(source));
  if (!file || another) throw refusal(file ? 'This is a folder. Name one file.' : 'There is no such file.');

  const [labels, situations] = [new Map<string, string>(), new Map<string, string>()];
  const batches = readFile(
    { ...file, storage, partitions: new Partitions() },
    {
      ...options,
      // These describe the source's columns.
      columns: undefined,
      ignoreColumns: undefined,
      kinds: [LABELS],
      policy: DEFAULT_POLICY,
      normalize: false,
      batchRows: 5000,
      stopAtError: true,
      afterLine: 0,
      warn: () => undefined,
    },
  );
  for await (const { items, lines, rejected } of batches) {
    for (const [i, { id, label, situation }] of (items as Labelled[]).entries()) {
      if (label === undefined) continue;
      if ((labels.get(id) ?? label) !== label) {
        throw refusal(
          `line ${lines[i]}: ${id} has another label on an earlier line. Give each customer one.`,
        );
      }
      labels.set(id, label);
      if (situation !== undefined) situations.set(id, situation);
    }
    if (rejected[0]) throw refusal(`line ${rejected[0].line}: ${rejected[0].message}`);
  }
  if (labels.size === 0) throw refusal('It has no labels. Give each customer a row with an id and a label.');
  return { labels, situations };
}
