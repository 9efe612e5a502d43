import init, { normalize } from "plancompare";

addEventListener("message", async ({ data: reply }) => {
  await init();
  postMessage(normalize(reply));
});
