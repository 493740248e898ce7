import type { Executor } from "./config.ts";
export async function* containerExecutors(_folder: string): AsyncGenerator<Executor> {}
