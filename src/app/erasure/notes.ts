import type { Graph } from '../../store/graph.js';
import { updateRecord } from '../../store/records.js';
import type { GraphRecord } from '../../store/records.js';

const FREE_TEXT = ['reason', 'note'];

type Written = Record<string, string | undefined>;

/** Rewrites what a reviewer wrote in a record. If they edit it meanwhile, the new text is redacted in its turn. */
export async function redactRecord(
  graph: Graph,
  record: GraphRecord,
  redact: (text: string) => Promise<string>,
): Promise<void> {
  for (const key of FREE_TEXT) {
    const text = (record.personal as Written | undefined)?.[key];
    const redacted = text && (await redact(text));
    if (redacted === text) continue;
    const stored = await updateRecord<unknown, Written>(graph, record.kind, record.id, (current) =>
      current.personal?.[key] === text
        ? [{ ...current, personal: { ...current.personal, [key]: redacted } }]
        : undefined,
    );
    if (stored && stored.personal?.[key] !== redacted) return redactRecord(graph, stored, redact);
  }
}
