import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';

const require = createRequire(import.meta.url);
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const MISSING = 'No Chromium was found. Install it, or name it in KINDRED_TEST_BROWSER.';
/** Only a guard against hangs. */
const MAX_WAIT_MS = 60_000;

const { KINDRED_TEST_BROWSER, PATH = '', CI } = process.env;
const executablePath = (
  KINDRED_TEST_BROWSER
    ? [KINDRED_TEST_BROWSER]
    : [
        ...PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
        '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
        chromium.executablePath(),
      ]
).find((file) => existsSync(file));

/**
 * `describe` for tests that need a browser. `define` is given `open(url)`, which gives a page of a fresh
 * profile. A test fails if a page threw, logged an error, broke its CSP or asked another server for anything.
 */
export function describeInBrowser(title, define) {
  if (!executablePath && CI) {
    return test(title, () => Promise.reject(new Error(MISSING)));
  }
  if (!executablePath) process.stderr.write(`Left out the browser tests of "${title}". ${MISSING}\n`);
  return (executablePath ? describe : describe.skip)(title, () => {
    let browser;
    const faults = [];
    beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
    afterAll(() => browser?.close());
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(faults.splice(0)).toEqual([]);
    });

    define(async (url, { key = undefined, failures = [], provider = undefined } = {}) => {
      const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
      context.setDefaultTimeout(MAX_WAIT_MS);
      const { origin } = new URL(url);
      await context.route(
        (asked) => asked.origin !== origin && asked.origin !== provider,
        (route) => (faults.push(`Asked for ${route.request().url()}`), route.abort()),
      );
      const page = await context.newPage();
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('dialog', (dialog) => (faults.push(`A script ran: ${dialog.message()}`), dialog.dismiss()));
      page.on('console', (message) => {
        // Chromium logs CSP violations, and also each reply with an error status.
        const status = Number(/^Failed to load resource.* (\d{3}) /.exec(message.text())?.[1]);
        const isExpected = failures.includes(status) || (key && status === 401);
        if (message.type() === 'error' && !isExpected) faults.push(message.text());
      });
      await page.goto(url);
      if (key) await signIn(page, key);
      return page;
    });
  });
}

export async function signIn(page, key) {
  await page.getByLabel('API key').fill(key);
  await page.keyboard.press('Enter');
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const region = (page, name) => page.getByRole('region', { name, exact: true });

export async function confirm(page, label, reason?) {
  const dialog = page.getByRole('dialog');
  if (reason) await dialog.getByLabel('Reason').fill(reason);
  await button(dialog, label).click();
  await dialog.waitFor({ state: 'detached' });
}

/** Waits for the text, and on failure says what was there. */
export async function shows(locator, text) {
  try {
    await locator.filter({ hasText: text }).first().waitFor();
  } catch {
    throw new Error(
      `Expected ${text} in ${locator}, but found ${JSON.stringify(await locator.allInnerTexts())}`,
    );
  }
}

export async function settled(page) {
  await page.locator('h1').waitFor();
  await page.waitForFunction(() => !document.querySelector('.loading'));
}

/** What axe-core finds against WCAG and its own best practices. */
export async function barriers(page) {
  await settled(page);
  if (!(await page.evaluate('"axe" in window')))
    await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run({ preload: false, resultTypes: ["violations"] })');
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** The nodes on the canvas, as Cytoscape holds them, with their place on the screen. */
export async function drawn(page) {
  return page.locator('.canvas').evaluate((canvas) =>
    canvas._cyreg.cy.nodes().map((node) => ({
      id: node.id(),
      marks: node.classes(),
      label: node.style('label'),
      ...node.renderedPosition(),
      width: node.renderedWidth(),
    })),
  );
}
