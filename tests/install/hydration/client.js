import { createElement } from "react";
import { hydrateRoot } from "react-dom/client";
import { Pricing } from "./pricing.js";

globalThis.hydrate = () => void hydrateRoot(document.getElementById("app"), createElement(Pricing));
