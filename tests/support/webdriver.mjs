// Firefox and WebKit as Debian builds them. Playwright drives only its own patched builds, which it downloads from
// its own servers, so these two get the few WebDriver commands that the tests need.
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { connect } from "node:net";
import { delimiter, join } from "node:path";
import { temporaryFolder } from "./paths.mjs";
import { DEADLINE_MS, freePort, startProgram, until } from "./programs.mjs";

const FIREFOX_SERVICES = `app.normandy.enabled app.shield.optoutstudies.enabled datareporting.policy.dataSubmissionEnabled
  datareporting.healthreport.uploadEnabled datareporting.usage.uploadEnabled toolkit.telemetry.enabled toolkit.telemetry.unified
  network.captive-portal-service.enabled network.connectivity-service.enabled network.prefetch-next
  browser.safebrowsing.malware.enabled browser.safebrowsing.phishing.enabled browser.safebrowsing.downloads.enabled
  browser.safebrowsing.blockedURIs.enabled browser.region.update.enabled browser.search.update browser.newtabpage.enabled
  browser.topsites.contile.enabled extensions.update.enabled extensions.systemAddon.update.enabled
  extensions.getAddons.cache.enabled extensions.blocklist.enabled media.gmp-manager.updateEnabled dom.push.connection.enabled`;

const FIREFOX_PREFERENCES = {
  ...Object.fromEntries(FIREFOX_SERVICES.split(/\s+/).map((name) => [name, false])),
  "app.update.disabledForTesting": true,
  "browser.region.network.url": "",
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "telemetry.fog.test.localhost_port": -1,
  "toolkit.telemetry.server": "",
  // With no names to resolve, it reaches only the addresses that a test gives it.
  "network.dns.disabled": true,
  "network.dns.disablePrefetch": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
  "intl.accept_languages": "en-US",
  // It picks a port, and writes it into the profile.
  "marionette.port": 0,
};

/** Firefox takes WebDriver's commands through Marionette: `LENGTH:JSON` packets on a socket. */
async function startFirefox() {
  const isOnPath = (name) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)));
  const program = process.env.FIREFOX ?? ["firefox-esr", "firefox"].find(isOnPath);
  if (!program) throw new Error("Firefox is not on PATH: install it, or set FIREFOX to its path");
  const preferences = Object.entries(FIREFOX_PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
  const profile = temporaryFolder({ "user.js": preferences.join("\n") });
  // Release builds ignore services.settings.server without the first of these.
  const env = { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1", MOZ_CRASHREPORTER_DISABLE: "1" };
  const firefox = startProgram(program, ["--headless", "--marionette", "--no-remote", "--profile", profile], { env });
  const portFile = join(profile, "MarionetteActivePort");
  const port = await until(() => existsSync(portFile) && Number(readFileSync(portFile, "utf8")), "Firefox to start");

  const socket = connect(port, "127.0.0.1");
  const chunks = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  async function readPacket() {
    for (;;) {
      const start = unread.indexOf(":") + 1;
      const end = start + Number(unread.subarray(0, start - 1).toString());
      if (start && unread.length >= end) {
        const packet = JSON.parse(unread.subarray(start, end));
        unread = unread.subarray(end);
        return packet;
      }
      const { value, done } = await chunks.next();
      if (done) throw new Error("Firefox has closed");
      unread = Buffer.concat([unread, value]);
    }
  }

  let sent = 0;
  async function send({ marionette }, parameters) {
    const packet = JSON.stringify([0, ++sent, `WebDriver:${marionette}`, parameters]);
    socket.write(`${Buffer.byteLength(packet)}:${packet}`);
    const [, , error, result] = await readPacket();
    if (error) throw new Error(`${error.error}: ${error.message}`);
    return result?.value;
  }
  await readPacket();
  await send({ marionette: "NewSession" }, {});
  return {
    send,
    async stop() {
      const exited = firefox.child.exitCode === null && once(firefox.child, "exit");
      socket.destroy();
      firefox.stop();
      await exited;
    },
  };
}

async function startWebKit() {
  const folders = readdirSync("/usr/lib").flatMap((platform) => ["4.1", "4.0"].map((api) => `/usr/lib/${platform}/webkit2gtk-${api}`));
  const binary = folders.map((folder) => `${folder}/MiniBrowser`).find(existsSync);
  const xvfb = startProgram("Xvfb", ["-displayfd", "1", "-screen", "0", "1400x2000x24", "-nolisten", "tcp"], { stdio: ["ignore", "pipe", "ignore"] });
  const [display] = await once(xvfb.child.stdout, "data");
  const home = temporaryFolder();
  const port = await freePort();
  // It needs no GPU, and no session bus, whose daemon would outlive it.
  const bare = { LIBGL_ALWAYS_SOFTWARE: "1", DBUS_SESSION_BUS_ADDRESS: "disabled:", NO_AT_BRIDGE: "1", GTK_A11Y: "none" };
  const env = { ...bare, PATH: process.env.PATH, HOME: home, DISPLAY: `:${Number(display)}` };
  const driver = startProgram("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], { env });

  async function call(path, body) {
    const options = { method: body ? "POST" : "GET", body: body && JSON.stringify(body), signal: AbortSignal.timeout(DEADLINE_MS) };
    const { value } = await (await fetch(`http://127.0.0.1:${port}/${path}`, options)).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await until(() => call("status").catch(() => false), "WebKitWebDriver to start");
  const { sessionId } = await call("session", { capabilities: { alwaysMatch: { "webkitgtk:browserOptions": { binary, args: ["--automation"] } } } });
  return {
    send: ({ path, isGet }, parameters) => call(`session/${sessionId}/${path}`, isGet ? undefined : parameters),
    stop: async () => [driver, xvfb].forEach(({ stop }) => stop()),
  };
}

const COMMANDS = {
  navigate: { path: "url", marionette: "Navigate" },
  execute: { path: "execute/sync", marionette: "ExecuteScript" },
  act: { path: "actions", marionette: "PerformActions" },
  resize: { path: "window/rect", marionette: "SetWindowRect" },
  screenshot: { path: "screenshot", isGet: true, marionette: "TakeScreenshot" },
};

export const ENGINES = { Firefox: startFirefox, WebKit: startWebKit };

/** WebDriver's codes for the keys that have no character. */
export const KEYS = { backspace: "\uE003", enter: "\uE007", end: "\uE010", home: "\uE011", right: "\uE014" };

/** Starts one of `ENGINES`, and resolves to its window. Commands must not overlap. */
export async function openWindow(engine) {
  const { send, stop } = await ENGINES[engine]();
  await send(COMMANDS.resize, { width: 1280, height: 1800 });
  return {
    stop,
    goto: (url) => send(COMMANDS.navigate, { url }),
    /** Calls `code` in the page, and resolves to its result. */
    evaluate: (code, ...args) => send(COMMANDS.execute, { script: `return (${code})(...arguments)`, args }),
    /** The page as a PNG, for looking into a failure. */
    screenshot: async () => Buffer.from(await send(COMMANDS.screenshot, {}), "base64"),
    clickAt({ x, y }) {
      const move = { type: "pointerMove", x: Math.round(x), y: Math.round(y), duration: 0 };
      const actions = [move, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
      return send(COMMANDS.act, { actions: [{ type: "pointer", id: "mouse", parameters: { pointerType: "mouse" }, actions }] });
    },
    type(text) {
      const actions = [...text].flatMap((value) => [{ type: "keyDown", value }, { type: "keyUp", value }]);
      return send(COMMANDS.act, { actions: [{ type: "key", id: "keyboard", actions }] });
    },
  };
}
