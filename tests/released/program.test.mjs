import assert from "node:assert/strict";
import { test } from "node:test";
import { packageDir } from "../support/paths.mjs";
import { runProgram } from "./run.mjs";

test("a TypeScript program written for the released package compiles and runs", () => {
  assert.equal(runProgram(packageDir), "the released TypeScript program ran\n");
});
