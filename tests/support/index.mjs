export { assertAccessible } from "./accessibility.mjs";
export { launchBrowser, openPage, useBrowser } from "./browser.mjs";
export { needsShared, packageDir, repositoryUrl, root, sharedDir, tarball, temporaryFolder, webDir } from "./paths.mjs";
export { binary, runCommand, startDemo, startPreview, startProxy } from "./plancompare.mjs";
export { freePort, startProgram, until } from "./programs.mjs";
export { serveStatic } from "./static-server.mjs";
