import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { startService } from '../support/service.js';
import { barriers, button, describeInBrowser, region, shows } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>';

describeInBrowser('jobs in the console', (openUrl) => {
  let service;
  beforeAll(async () => (service = await startService()));
  afterAll(() => service?.stop());

  async function openDialog(options) {
    const page = await openUrl(`${service.url}/#/jobs`, options);
    await button(page, 'Load files').click();
    return page;
  }
  const upload = (page, name, content) =>
    page
      .getByLabel('Upload a file')
      .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });
  const firstRows = (page) => page.getByRole('table', { name: 'First rows' });

  async function start(page, label, outcome) {
    const before = page.url();
    await button(page, label).click();
    await page.waitForURL((url) => url.href !== before);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await shows(region(page, 'Progress'), new RegExp(`${outcome}.*${page.url().split('/').at(-1)}`));
    return service.ok('get', `/v1/jobs/${page.url().split('/').at(-1)}`);
  }

  test('ops upload a file, correct its mapping, and run it again with the option that an error asks for', async () => {
    const page = await openDialog();
    await upload(
      page,
      'shop.csv',
      `Nr,Post,created_at,${MARKUP}\n1,ada@post.net,03/04/2025,${MARKUP}\n2,Ada@post.net,05/04/2025,Lee\n`,
    );
    await shows(region(page, 'Preview'), 'choose the column of customer_id');
    await page.getByLabel('Field of Nr').selectOption('customer_id');
    await page.getByLabel('Field of Post').selectOption('account_email');
    await page.getByLabel(`Field of ${MARKUP}`).selectOption('last_name');
    await page.getByLabel('Business unit').fill('XX');
    await shows(firstRows(page), /XX.*ada@post\.net/);
    await shows(firstRows(page), MARKUP);
    await shows(region(page, 'Preview'), /Line 3: .*date_order/);
    expect(await barriers(page)).toEqual([]);
    await start(page, 'Start load', '(Partial|Failed)');

    await button(page, 'Run again').click();
    await page.getByLabel('Date order').selectOption('day_first');
    await shows(region(page, 'Preview'), 'ada@post.net');
    expect(await page.getByLabel('Field of Post').inputValue()).toBe('account_email');
    await start(page, 'Start load', 'Succeeded');
    expect((await service.cluster('XX_2')).members).toHaveLength(2);

    await page.reload();
    await button(page, 'Run again').click();
    await shows(page.getByRole('dialog'), 'shop.csv was deleted');
    expect(await button(page, 'Start load').isDisabled()).toBe(true);
  });

  test('every option reaches the job, and comes back when it is run again', async () => {
    const source = join(service.folder, 'paid.csv');
    await writeFile(
      source,
      'transaction_id;sender_account_id;amount;event_time;email\nt1;a;1,5;03/04/2025;x\n',
    );
    const page = await openDialog({ failures: [400] });
    await page.getByLabel('Folder, S3 prefix or file').fill(source);
    await button(page, 'Preview').click();
    await page.getByLabel('Field of email').selectOption('Leave out');
    await page.getByLabel('Encoding').fill('klingon');
    await shows(page.getByRole('alert'), 'not a known encoding');
    const typed = { business_unit: 'DE', currency: 'EUR', encoding: 'latin1' };
    const chosen = {
      date_order: 'month_first',
      decimal_mark: 'comma',
      quotes: 'backslash',
      on_error: 'fail',
    };
    for (const [name, value] of Object.entries(typed)) await page.locator(`[name=${name}]`).fill(value);
    for (const [name, value] of Object.entries(chosen))
      await page.locator(`[name=${name}]`).selectOption(value);
    await page.getByLabel('Normalise').uncheck();
    await page.getByLabel('Dry run').check();
    const { request } = await start(page, 'Start load', 'Succeeded');
    expect(request).toMatchObject({
      ...typed,
      ...chosen,
      normalize: false,
      dry_run: true,
      ignore_columns: ['email'],
    });

    await button(page, 'Run again').click();
    expect((await start(page, 'Start load', 'Succeeded')).request).toEqual(request);
  });

  test('the download has every rejected row, and no cell that a spreadsheet would run', async () => {
    const page = await openDialog();
    await upload(page, 'empty.csv', '');
    await shows(page.getByRole('alert'), 'empty.csv is empty');
    await upload(page, '=1+1.csv', `src,dst,created_at\nUS_1,card:a,\n${'US_2,card:b,soon\n'.repeat(1200)}`);
    await firstRows(page).waitFor();
    await start(page, 'Start load', 'Partial');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download as CSV').click(),
    ]);
    const rows = parse(await readFile(await download.path()), { columns: true, bom: true });
    expect(rows.map(({ line }) => Number(line))).toEqual(Array.from({ length: 1200 }, (_, i) => i + 3));
    expect(rows[0]).toEqual({ file: "'=1+1.csv", line: '3', message: expect.stringContaining('created_at') });
    expect(await barriers(page)).toEqual([]);
  });

  test('an analysis is run again to the same Delta tables, and a recount is run again', async () => {
    const page = await openUrl(`${service.url}/#/jobs`);
    await button(page, 'Run an analysis').click();
    await page.getByLabel('Also write its tables to').fill(join(service.folder, 'tables'));
    await page.getByLabel('Format').selectOption('delta');
    const { request } = await start(page, 'Start analysis', 'Succeeded');
    await button(page, 'Run again').click();
    expect((await start(page, 'Start analysis', 'Succeeded')).request).toEqual({
      ...request,
      format: 'delta',
    });

    await page.goto(`${service.url}/#/jobs/${(await service.runJob('/v1/recounts')).id}`);
    await shows(page.locator('h1'), 'Recount');
    await button(page, 'Run again').click();
    expect((await start(page, 'Start recount', 'Succeeded')).kind).toBe('recount');
  });
});
