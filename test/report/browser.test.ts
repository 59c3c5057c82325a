import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { printable } from "../../src/report/document.js";
import { Workspace } from "../support/cli.js";
import { thorough } from "../support/thorough.js";
import type { Reported } from "./support.js";
import { example, ODD_MODEL, ODD_NAMES, reported } from "./support.js";

describe.runIf(process.env.PROPRED_EXTERNAL === "1")("report.html in Chromium", () => {
  const workspace = new Workspace();
  let browser: Browser;
  let queens: Reported;

  beforeAll(async () => {
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath });
    queens = await reported(example("queens.mzn"), "n=5");
  });
  afterAll(() => browser?.close());

  /** `events` gathers all that a self-contained page must not cause. */
  async function open(name: string, { files }: Reported): Promise<{ page: Page; events: string[] }> {
    workspace.write(`${name}.html`, files.get("report.html") as string);
    const url = pathToFileURL(workspace.path(`${name}.html`)).href;
    const page = await browser.newPage();
    const events: string[] = [];
    page.on("request", (request) => request.url() === url || events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(url);
    return { page, events };
  }

  const overflow = (page: Page): Promise<number> =>
    page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth");

  test("it fetches nothing, and each link leads into the page or the folder", async () => {
    const { page, events } = await open("links", queens);
    const links = await page.locator("a").evaluateAll((all) => all.map((a) => a.getAttribute("href") as string));
    const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => `#${id}`));
    expect(links.length).toBeGreaterThan(30);
    expect(links.filter((href) => !ids.includes(href) && !queens.files.has(href.slice(2)))).toEqual([]);
    expect(events).toEqual([]);
  });

  test("it marks the source, draws the two viewpoints apart and marks the pruned value", async () => {
    const { page } = await open("content", queens);
    expect(await page.locator(".listing tr.not-redundant").allInnerTexts()).toEqual([expect.stringContaining('"QZ2"')]);
    expect(await page.locator(".listing tr.redundant").count()).toBe(10);
    const left = async (name: string): Promise<number> =>
      (await page.locator("svg .node", { hasText: name }).boundingBox())?.x ?? NaN;
    expect(await left("QX2")).toBeLessThan(await left("xz"));
    expect(await left("xz")).toBeLessThan(await left("QZ3"));
    expect(await page.locator("svg .removed").count()).toBe(queens.certificate.plan.length);

    const marked = page.locator("#c4 .grids td.x");
    const row = await marked.locator("xpath=../th").innerText();
    const column = await marked.locator("xpath=preceding-sibling::td").count();
    expect(row.replace("·", `${column}`)).toBe(queens.certificate.constraints[3].witness?.pruned.variable);
  });

  test("the keyboard alone leads from the table to an obligation's text", async () => {
    const { page } = await open("keyboard", queens);
    const tabTo = async (selector: string): Promise<void> => {
      for (let i = 0; i < 30 && (await page.locator(`${selector}:focus`).count()) === 0; i++)
        await page.keyboard.press("Tab");
      await page.keyboard.press("Enter");
    };
    const script = page.locator("#c3 .obligations pre").first();
    await tabTo('a[href="#c3"]');
    expect(await script.isVisible()).toBe(false);
    await tabTo("#c3 .obligations summary");
    expect(await script.isVisible()).toBe(true);
    const file = await page.locator("#c3 .obligations a").first().innerText();
    expect(await script.textContent()).toBe(queens.files.get(file));
  });

  test("names that are markup stay text", async () => {
    const { page, events } = await open("odd", await reported(ODD_MODEL));
    expect(await page.locator("article h3 b").allTextContents()).toEqual(ODD_NAMES.map(printable));
    expect(await page.locator("script, img, main i").count()).toBe(0);
    expect(events).toEqual([]);
  });

  test("it fits a phone in dark mode, and prints dark on white within the sheet", async () => {
    const { page } = await open("narrow", queens);
    await page.setViewportSize({ width: 375, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await overflow(page)).toBe(0);
    expect(await page.locator("#verdicts .scroll").evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
    expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(18, 22, 27)");
    await page.setViewportSize({ width: 670, height: 1000 });
    await page.emulateMedia({ media: "print", colorScheme: "dark" });
    expect(await overflow(page)).toBe(0);
    expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(255, 255, 255)");
    expect(await page.locator("nav").isVisible()).toBe(false);
  });
});

test.runIf(thorough)("the page grows far more slowly than the rules", async () => {
  const size = async (n: number): Promise<number> => {
    const html = (await reported(example("all-interval.mzn"), `n=${n}`)).files.get("report.html") as string;
    return html.replace(/<ul class=obligations>.*?<\/ul>/gs, "").length;
  };
  // Eight times the rules.
  expect(await size(18)).toBeLessThan(1.3 * (await size(9)));
});
