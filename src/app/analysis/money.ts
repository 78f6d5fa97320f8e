import { sql } from './sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

const MIN_DECIMALS = 4;

/**
 * `units × times ÷ parts`, for money in units of 10^-scale. It is rounded half away from zero to four
 * decimals, or to as many as the amount has, so that no other amount in the data can change it.
 */
function share(units: bigint, times: bigint, parts: bigint, scale: number): bigint {
  if (units < 0n) return -share(-units, times, parts, scale);
  let step = 10n ** BigInt(scale - MIN_DECIMALS);
  while (units % step !== 0n) step /= 10n;
  return ((2n * units * times + parts * step) / (2n * parts * step)) * step;
}

/** Makes the orders, the accounts of the flows, and the arithmetic that reports do on money. */
export async function prepareOrders(bench: Workbench): Promise<void> {
  const { BIGINT, DuckDBScalarFunction, INTEGER, VARCHAR } = await import('@duckdb/node-api');
  bench.connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'scaled_share',
      parameterTypes: [VARCHAR, BIGINT, BIGINT, INTEGER],
      returnType: VARCHAR,
      mainFunction(_info, input, output) {
        const rows = input.getRows() as [string | null, bigint | null, bigint | null, number][];
        rows.forEach(([units, times, parts, scale], row) => {
          const isDefined = units !== null && times !== null && parts;
          output.setItem(row, isDefined ? String(share(BigInt(units), times, parts, scale)) : null);
        });
        output.flush();
      },
    }),
  );
  await bench.run(sql('orders'));
}
