import { z } from 'zod';

// What a reader needs of the log's actions. A checkpoint has null where a commit leaves a key out.

const texts = z.record(z.string(), z.string().nullable()).nullish();

const deletionVector = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: z.int().min(0).nullish(),
  sizeInBytes: z.int().min(0),
  cardinality: z.int().min(0),
});

const remove = z.object({ path: z.string(), deletionVector: deletionVector.nullish() });
const add = remove.extend({ partitionValues: texts });

const protocol = z.looseObject({ minReaderVersion: z.int(), readerFeatures: z.array(z.string()).nullish() });

const metaData = z.looseObject({
  format: z.object({ provider: z.string() }).nullish(),
  schemaString: z.string(),
  partitionColumns: z.array(z.string()).nullish(),
  configuration: texts,
});

export const ACTIONS = { add, remove, protocol, metaData, sidecar: z.object({ path: z.string() }) };

export const action = z.object({
  add: add.nullish(),
  remove: remove.nullish(),
  protocol: protocol.nullish(),
  metaData: metaData.nullish(),
  sidecar: ACTIONS.sidecar.nullish(),
});

export type Action = z.output<typeof action>;
export type AddFile = z.output<typeof add>;
export type DeletionVector = z.output<typeof deletionVector>;
export type Metadata = z.output<typeof metaData>;
export type Protocol = z.output<typeof protocol>;
