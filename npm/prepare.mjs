// npm runs this to turn a checkout into a package, as for `npm install git+https://…`. It also runs it
// after installing the checkout's own tools, when nothing needs building.
import { execFileSync } from "node:child_process";

const { INIT_CWD, npm_command } = process.env;
const isInstallingTools = INIT_CWD === process.cwd() && ["ci", "install", "update"].includes(npm_command);

if (!isInstallingTools) {
  try {
    // npm's settings for the outer install, such as its prefix, must not reach xtask's `npm ci`.
    const isOuter = (name) => /^npm_config_(global|local_prefix|location|prefix)$/.test(name);
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOuter(name)));
    execFileSync("cargo", ["xtask", "package", "--in-place"], { env, stdio: ["ignore", 2, 2] });
  } catch (error) {
    if (error.code === "ENOENT") console.error("Installing plancompare from git needs Rust: see https://rustup.rs");
    process.exit(1);
  }
}
