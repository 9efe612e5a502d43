// What a browser bundle gets for `plancompare/server`. No such file exists, so the build stops, and quotes this name.
import "./plancompare/server holds your vendors' keys and must stay out of the browser. Import it from server code only";

export function createHandler() {}
