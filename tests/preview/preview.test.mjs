import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertAccessible, root, startPreview, temporaryFolder, useBrowser } from "../support/index.mjs";

const browser = useBrowser();

/** The preview of a copy of the frozen config. `edit` saves one of its files with a change, and returns the undo. */
async function open(t) {
  const folder = temporaryFolder();
  cpSync(join(root, "crates/proxy/tests/stored/v1/grown"), folder, { recursive: true });
  const page = await browser.page(t, { viewport: { width: 1440, height: 900 } });
  const preview = await startPreview(folder);
  t.after(() => preview.stop());
  await page.goto(preview.url);
  await page.locator('[data-plan-id="price_starter"]').first().waitFor();
  function edit(name, from, to) {
    const before = readFileSync(join(folder, name), "utf8");
    assert.ok(before.includes(from));
    writeFileSync(join(folder, name), before.replace(from, to));
    return () => writeFileSync(join(folder, name), before);
  }
  const shows = (text) => page.locator("plan-compare").getByText(text).first().waitFor();
  return { page, edit, shows };
}

test("saving the config, the spreadsheet or a source redraws the table, and the shopper's choices stay", async (t) => {
  const { page, edit, shows } = await open(t);
  await page.locator("plan-compare").getByText("Yearly").first().click();
  await shows("€360");

  edit("plancompare.toml", "99.9% uptime", "<b>New</b>");
  await shows("<b>New</b>");
  edit("features.csv", "30 days", "45 days");
  await shows("45 days");
  edit("prices.json", '"120"', '"150"');
  await shows("€450");
  await assertAccessible(page);
});

test("a broken save shows its error and keeps the last table, until it is mended", async (t) => {
  const { page, edit, shows } = await open(t);
  for (const [name, from, to, error] of [
    ["plancompare.toml", 'trial = "14d"', "trial = 14", /plancompare\.toml, line 19: .*`trial` must be/],
    ["features.csv", "30 days", "1,000 days", /features\.csv: row 5: /],
    ["prices.json", '"plans": [', '"plans": [[', /source shop: .*prices\.json: line \d+/],
  ]) {
    const undo = edit(name, from, to);
    await page.locator("#problem").getByText(error).waitFor();
    await shows("30 days");
    await assertAccessible(page);
    undo();
    await page.locator("#problem").waitFor({ state: "hidden" });
  }
});

test("check's findings stand beside the table, and a button only says where it leads", async (t) => {
  const { page, edit, shows } = await open(t);
  edit("plancompare.toml", 'highlight = "pro"', 'highlight = "team"');
  await page.getByRole("complementary").getByText('no plan or group is named "team"').waitFor();

  const address = page.url();
  await page.locator('[data-plan-id="price_starter"] [part~="cta"]').first().click();
  await page.getByText("This button leads to /signup?plan=price_starter&seats=1&with=&code=SPRING").waitFor();
  assert.equal(page.url(), address);

  await page.getByLabel("Language").selectOption("de");
  await shows("Bevorzugter Support");
});
