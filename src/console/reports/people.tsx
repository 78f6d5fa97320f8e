import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Schemas } from '../api.js';
import { formatMoney, formatMonth, formatNumber, formatPercent } from '../format.js';
import { Select } from '../parts/controls.js';
import { Badge } from '../parts/labels.js';
import { Account } from '../payments/table.js';
import { ReportCard } from './card.js';
import { Chart, COLOURS } from './chart.js';
import { distinct, optionsOf, sum } from './data.js';
import type { Reports } from './data.js';

const MAX_MONTHS = 12;
const WARNINGS = { fraud: 'Linked to fraud', ring: 'In a ring' };

type Buyer = Pick<Schemas['TopCustomersRow'], 'customer' | 'warning'> & { name?: string | null };

function buyerCell({ customer, name, warning }: Buyer): VNode {
  return (
    <span class="badges">
      <Account id={customer} name={name} /> {warning && <Badge word={warning}>{WARNINGS[warning]}</Badge>}
    </span>
  );
}

/** The warning comes first, since a long label loses its end. */
const buyerLabel = ({ customer, name, warning }: Buyer): string =>
  (warning ? `${warning === 'fraud' ? 'Fraud' : 'Ring'}: ` : '') + (name ?? customer);

const coloursOf = (buyers: Buyer[]): string[] =>
  buyers.map(({ warning }) => (warning ? COLOURS.bad : COLOURS.main));

export function Duplicates({ report }: { report: Reports['duplicates'] }): VNode {
  const [unit, setUnit] = useState('');
  const rows = report.rows.filter((row) => unit === '' || row.business_unit === unit);
  const months = distinct(rows.map((row) => row.month ?? '')).sort();
  const monthly = (column: 'signups' | 'duplicates' | 'repeated_voucher_uses'): number[] =>
    months.map((month) => sum(rows, (row) => ((row.month ?? '') === month ? row[column] : 0)));
  const units = { '': 'All units', ...optionsOf(distinct(report.rows.map((row) => row.business_unit))) };
  return (
    <ReportCard
      title="Duplicate signups"
      about="By month of signup."
      report={report}
      rows={rows}
      filter={<Select label="Business unit" options={units} value={unit} onChange={setUnit} />}
      columns={[
        ['Unit', (row) => row.business_unit],
        ['Month', (row) => row.month && formatMonth(row.month)],
        ['Signups', (row) => formatNumber(row.signups), 'number'],
        ['Duplicates', (row) => formatNumber(row.duplicates), 'number'],
        ['Repeated vouchers', (row) => formatNumber(row.repeated_voucher_uses), 'number'],
      ]}
    >
      <Chart
        kind="bars"
        label="Signups, duplicates and repeated voucher uses by month"
        labels={months.map((month) => (month ? formatMonth(month) : 'No date'))}
        series={[
          ['Signups', monthly('signups'), COLOURS.faint],
          ['Duplicates', monthly('duplicates'), COLOURS.bad],
          ['Repeated voucher uses', monthly('repeated_voucher_uses'), COLOURS.warm],
        ]}
      />
    </ReportCard>
  );
}

export function Retention({ report }: { report: Reports['cohort_retention'] }): VNode {
  const cohorts = distinct(report.rows.map((row) => row.cohort))
    .sort()
    .slice(-MAX_MONTHS);
  const cells = new Map(report.rows.map((row) => [`${row.cohort} ${row.months_since}`, row]));
  const longest = Math.max(0, ...report.rows.map((row) => row.months_since));
  const months = Array.from({ length: Math.min(MAX_MONTHS - 1, longest) }, (_, index) => index + 1);
  return (
    <ReportCard
      title="Cohort retention"
      about="Percent who bought again, by months since their first order."
      report={report}
      columns={[
        ['Cohort', (row) => formatMonth(row.cohort)],
        ['Months since', (row) => row.months_since, 'number'],
        ['Buyers', (row) => formatNumber(row.buyers), 'number'],
        ['Retention', (row) => formatPercent(row.retention), 'number'],
      ]}
    >
      <div class="heat" role="group" aria-label="Retention of the latest cohorts" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {['Cohort', 'Buyers', ...months].map((title) => (
                <th scope="col">{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {cohorts.map((cohort) => (
              <tr key={cohort}>
                <th scope="row">{formatMonth(cohort)}</th>
                <td>{formatNumber(cells.get(`${cohort} 0`)?.buyers ?? 0)}</td>
                {months.map((month) => {
                  const percent = cells.get(`${cohort} ${month}`)?.retention;
                  if (percent === undefined) return <td />;
                  return (
                    <td style={{ background: `rgb(47 84 200 / ${0.04 + percent / 170})` }}>
                      {Math.round(percent)}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </ReportCard>
  );
}

export function TopCustomers({
  report,
  currency,
}: {
  report: Reports['top_customers'];
  currency: string;
}): VNode {
  const [picked, setPicked] = useState('');
  const inCurrency = report.rows.filter((row) => row.currency === currency);
  const stores = distinct(inCurrency.map((row) => row.store_id));
  const store = stores.includes(picked) ? picked : (stores[0] ?? '');
  const rows = inCurrency.filter((row) => row.store_id === store);
  return (
    <ReportCard
      title="Top customers"
      about="Each store’s biggest spenders."
      report={report}
      rows={rows}
      filter={<Select label="Store" options={optionsOf(stores)} value={store} onChange={setPicked} />}
      columns={[
        ['Rank', (row) => row.rank, 'number'],
        ['Customer', buyerCell],
        ['Spent', (row) => formatMoney(row.spent, currency), 'number'],
      ]}
    >
      <Chart
        kind="rows"
        label="The biggest spenders of the store"
        labels={rows.map(buyerLabel)}
        series={[[`Spent, ${currency}`, rows.map((row) => row.spent), COLOURS.main, coloursOf(rows)]]}
      />
    </ReportCard>
  );
}

export function LifetimeValue({
  report,
  currency,
}: {
  report: Reports['lifetime_value'];
  currency: string;
}): VNode {
  const rows = report.rows
    .filter((row) => row.currency === currency)
    .sort((a, b) => Number(b.projected) - Number(a.projected));
  const top = rows.slice(0, 10);
  return (
    <ReportCard
      title="Lifetime value"
      about="Revenue so far, and with two more years at that rate."
      report={report}
      rows={rows}
      columns={[
        ['Customer', buyerCell],
        ['Orders', (row) => formatNumber(row.orders), 'number'],
        ['Average', (row) => formatMoney(row.average_order, currency), 'number'],
        ['Years', (row) => formatNumber(row.lifespan_years), 'number'],
        ['Revenue', (row) => formatMoney(row.revenue, currency), 'number'],
        ['Projected', (row) => formatMoney(row.projected, currency), 'number'],
      ]}
    >
      <Chart
        kind="rows"
        label="The ten highest lifetime values"
        labels={top.map(buyerLabel)}
        series={[
          [`Revenue, ${currency}`, top.map((row) => row.revenue), COLOURS.main, coloursOf(top)],
          ['Projected', top.map((row) => row.projected), COLOURS.faint],
        ]}
      />
    </ReportCard>
  );
}
