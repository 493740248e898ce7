// Loaded into the measured process. The kernel's figure covers all its threads.
const { isMainThread } = require("node:worker_threads");

if (isMainThread) {
  process.on("exit", () =>
    require("node:fs").writeFileSync(process.env.BENCH_PEAK_FILE, `${process.resourceUsage().maxRSS}`),
  );
}
