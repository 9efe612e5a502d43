import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { Pricing } from "./pricing.js";

console.log(`<!doctype html><html lang="en"><div id="app">${renderToString(createElement(Pricing))}</div><script src="dist/client.js"></script>`);
