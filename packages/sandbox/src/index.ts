export { runCaptured } from "./capture.ts";
export { chooseExecutor, type ExecutorOptions, RUNNERS, runnerSetting } from "./choose.ts";
export type { Executor, ForeignArchitecture, RunnerName, SandboxConfig, SandboxResult } from "./config.ts";
export { bindOption, type Engine, engineOutput, exportImage, installedEngines, limitOptions } from "./engine.ts";
export { diagnoseHost, type HostCheck, hostProblems, readHostFacts } from "./host-checks.ts";
export { watchOver } from "./watch.ts";
