export { checkTree } from "./check.ts";
export { importRecipe } from "./import.ts";
export { loadJuliaRecipes } from "./load.ts";
export { recipeFilesFor } from "./repository.ts";
