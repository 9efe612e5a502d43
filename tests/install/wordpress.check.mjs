// The manual's shortcode in real WordPress, with its default theme, on MariaDB and PHP's own server.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { saas } from "../element/catalogs.mjs";
import { card, event, proxyOf, recordEvents, shows } from "../element/shop.mjs";
import { freePort, root, startProgram, temporaryFolder, until, useBrowser } from "../support/index.mjs";
import { run } from "./outside.mjs";

/** Debian's WordPress is older than the snippet needs. This package of the WordPress project holds 6.5. */
const BUILDS = "@wp-playground/wordpress-builds@0.9.19";
const INTEGRITY = "sha512-dlqvh/MJDpE5W68vgPPKUjpip6zMuBh59L3D18ZX+pdwurC4q4ydrTww/3sTMV69BBcoH6kF93YtAtujNC5Mpw==";
const ARCHIVE = "package/src/wordpress/wp-6.5.zip";

/** Prints the ids of two pages with the shortcode. On the second, a group holds it to the width of the text. */
const INSTALL = `<?php
define('WP_INSTALLING', true);
function wp_mail() { return true; }
require 'site/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';
add_filter('pre_http_request', fn() => new WP_Error('off', 'off'));
wp_install('Shop', 'admin', 'admin@shop.example', false, '', 'local-only');
update_option('show_avatars', 0);
update_option('permalink_structure', '');
$shortcode = '<!-- wp:shortcode -->[plan_compare]<!-- /wp:shortcode -->';
$grouped = "<!-- wp:group --><div class=\\"wp-block-group\\">$shortcode</div><!-- /wp:group -->";
$publish = fn($content) => wp_insert_post(['post_type' => 'page', 'post_status' => 'publish', 'post_title' => 'Pricing', 'post_content' => $content]);
echo json_encode(['plain' => $publish($shortcode), 'grouped' => $publish($grouped)]);
`;

const browser = useBrowser();
const folder = temporaryFolder({ "install.php": INSTALL });
const socket = join(folder, "db.sock");
const running = [];
let url, pages;

async function unpackWordPress() {
  const [{ filename, integrity }] = JSON.parse(await run(folder, "npm", "pack", BUILDS, "--json", "--ignore-scripts"));
  assert.equal(integrity, INTEGRITY);
  await run(folder, "tar", "xzf", filename, ARCHIVE);
  await run(folder, "php", "-r", `(new PharData('${ARCHIVE}'))->extractTo('site');`);
}

async function startDatabase() {
  const options = ["--no-defaults", `--datadir=${folder}/db`, `--user=${userInfo().username}`];
  await run(folder, "mariadb-install-db", ...options, "--skip-test-db");
  running.push(startProgram("mariadbd", [...options, "--skip-networking", `--socket=${socket}`]));
  await until(() => existsSync(socket), "MariaDB to start");
  const setUp = "create database wp; create user wp@localhost identified by 'wp'; grant all on wp.* to wp@localhost";
  await run(folder, "mariadb", "--no-defaults", "--socket", socket, "--execute", setUp);
}

function configure(proxyUrl) {
  const constants = {
    DB_NAME: "wp",
    DB_USER: "wp",
    DB_PASSWORD: "wp",
    DB_HOST: `localhost:${socket}`,
    DB_CHARSET: "utf8mb4",
    WP_HOME: url,
    WP_SITEURL: url,
    WP_HTTP_BLOCK_EXTERNAL: true,
    DISABLE_WP_CRON: true,
    AUTOMATIC_UPDATER_DISABLED: true,
  };
  const defined = Object.entries(constants).map(([name, value]) => `define('${name}', ${JSON.stringify(value)});`);
  const config = ["<?php", ...defined, "$table_prefix = 'wp_';", "require_once ABSPATH . 'wp-settings.php';"];
  writeFileSync(join(folder, "site/wp-config.php"), config.join("\n"));

  const [, snippet] = /^```php\n([^]*?)^```/m.exec(readFileSync(join(root, "docs/npm.md"), "utf8"));
  const plugins = join(folder, "site/wp-content/mu-plugins");
  mkdirSync(plugins, { recursive: true });
  writeFileSync(join(plugins, "plans.php"), `<?php\n${snippet.replaceAll("https://plans.shop.example", proxyUrl)}`);
}

before(async () => {
  const proxy = await proxyOf({ main: saas });
  running.push(proxy);
  await Promise.all([unpackWordPress(), startDatabase()]);
  const address = `127.0.0.1:${await freePort()}`;
  url = `http://${address}`;
  configure(proxy.url);
  pages = JSON.parse(await run(folder, "php", "install.php"));
  running.push(startProgram("php", ["-S", address, "-t", "site"], { cwd: folder }));
  await until(() => fetch(url).then((reply) => reply.ok, () => false), "WordPress to start");
});
after(() => Promise.all(running.map(({ stop }) => stop())));

async function open(t, id, width) {
  // This build of WordPress lacks some of its own fonts and scripts.
  const page = await browser.page(t, { viewport: { width, height: 900 }, expectConsole: [/404.*\/wp-(content|includes)\//] });
  await recordEvents(page);
  await page.route("https://pay.example/**", (route) => route.fulfill({ contentType: "text/html", body: "Pay" }));
  await page.goto(`${url}/?page_id=${id}`);
  await event(page, "plans-load");
  await shows(page, ["$14", "$24.50", "$1,200"]);
  return page;
}

const boxes = (page) => page.locator("[part~=plan]").evaluateAll((cards) => cards.map((it) => it.getBoundingClientRect().toJSON()));

test("the shortcode shows prices, switches them and leads to the checkout", async (t) => {
  const page = await open(t, pages.plain, 1280);
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, ["$96", "$245", "$1,200"]);
  await card(page, "pro-y").getByRole("link").click();
  await page.waitForURL("https://pay.example/pro-y");
});

test("the plans stand side by side, wider than the text or within it", async (t) => {
  for (const [id, isWide] of [[pages.plain, true], [pages.grouped, false]]) {
    const [first, , last] = await boxes(await open(t, id, 1280));
    assert.equal(first.top, last.top);
    // The theme's text is 620 px wide.
    assert.equal(last.right - first.left > 621, isWide);
  }
});

test("on a phone the cards fit the screen", async (t) => {
  for (const { left, right } of await boxes(await open(t, pages.plain, 375))) assert.ok(left > 0 && right < 375 && right - left > 300);
});
