import type { RowError } from '../jobs/kind.js';
import { contradictions, mergeCopy } from '../../domain/payments/merge.js';
import { MAX_ITEMS, senderOf } from '../../domain/payments/payment.js';
import type { Payment } from '../../domain/payments/payment.js';
import type { Staging } from './staging.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

interface Copy {
  id: string;
  file: string;
  line: number;
  json: string;
}

/** The rows of payment files, which wait on disk until every copy of each payment has been read. */
export interface Copies {
  add(copy: Payment, file: string, line: number): void;
  /** Stages each payment once, by the rule of a load, and counts the repeats. Call it after every customer. */
  deduplicate(reject: (error: RowError) => void): Promise<number>;
}

export async function openCopies(bench: Workbench, staging: Staging): Promise<Copies> {
  await bench.run(`
    CREATE TABLE copies (id VARCHAR, file VARCHAR, line BIGINT, json VARCHAR);
    CREATE TABLE senders (customer VARCHAR, identifier VARCHAR, first_seen BIGINT)`);
  const [addCopy, addSenderIdentifiers] = [await bench.writer('copies'), await bench.writer('senders')];
  const addPaid = await bench.writer('paid');
  return {
    add: (copy, file, line) => addCopy(copy.id, file, line, JSON.stringify(copy)),
    async deduplicate(reject) {
      let repeats = 0;
      bench.flush();
      await bench.eachGroup<Copy>('FROM copies ORDER BY id, rowid', 'id', (rows) => {
        let known: Payment | undefined;
        for (const { file, line, json } of rows) {
          const copy = JSON.parse(json) as Payment;
          const { payment, effect } = known ? mergeCopy(known, copy) : { payment: copy, effect: 'accepted' };
          known = payment;
          if (effect === 'conflict') {
            const message = `transaction_id came before with another ${contradictions(known, copy).join(' and ')}, and that payment stays. Correct one of the two.`;
            reject({ file, line, message });
          } else if (effect === 'overfull') {
            reject({ file, line, message: `transaction_id has more than the limit of ${MAX_ITEMS} items.` });
          } else {
            if (effect === 'duplicate') repeats++;
            const { id, holdings, paymentTimes = [] } = senderOf(copy);
            for (const { identifier, firstSeen } of holdings) addSenderIdentifiers(id, identifier, firstSeen);
            for (const at of paymentTimes) addPaid(id, at);
          }
        }
        if (known) staging.addMovement(known);
      });
      bench.flush();
      await bench.run(`
        INSERT INTO records BY NAME SELECT *, first_seen AS seen_at FROM senders SEMI JOIN records USING (customer);
        DROP TABLE senders; DROP TABLE copies`);
      return repeats;
    },
  };
}
