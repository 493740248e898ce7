export { findDelegate } from "./choose.ts";
export { checkEnding, documentOf } from "./document.ts";
export { EMULATION, examineDelegate } from "./examine.ts";
export { buildDelegated } from "./library.ts";
export { wordToGuest } from "./paths.ts";
export { readOnHost } from "./recipes.ts";
export { repositoryAround } from "./repository.ts";
export { type Errand, runDelegated } from "./run.ts";
