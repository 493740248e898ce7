import type { ValidateFunction } from "ajv";

/** Made from recipe.schema.json by scripts/compile-validator.ts. */
export declare const validate: ValidateFunction;
