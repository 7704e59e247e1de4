#!/usr/bin/env node
// The command as a module, dist/cli.js. The installed one starts from launch.cts, a few milliseconds sooner.

import { main } from "./main.js";

await main();
