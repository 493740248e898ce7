export { withContext } from "./context.ts";
export { failureOf } from "./diagnosis/failure.ts";
export { readRecipeFile, readRecipesThrough } from "./load.ts";
export { type Plan, planBuilds } from "./plan/planner.ts";
export { wantedBuilds } from "./plan/platforms.ts";
export { type BuildReport, reportOf, worstError } from "./report.ts";
export { runPlan } from "./schedule.ts";
export { type PendingBuild, pendingStages } from "./stages.ts";
export type { BuildResult, BuildSettings, DebugMode, RunContext } from "./types.ts";
