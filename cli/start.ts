#!/usr/bin/env node
// The command's entry point. All the rest is shared with its worker threads.

import { main } from "./main.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

await main(PACKAGE_VERSION);
