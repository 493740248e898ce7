import { filterAllows, isConcrete, type Platform, targetOf, triplet } from "@crossbake/platform";
import { normaliseFilter } from "./filter.ts";
import type { ProductInput } from "./input.ts";
import { choiceHint, type Field, shown } from "./problem.ts";
import { listOf, type Short } from "./shorthand.ts";
import { innerPath } from "./sources.ts";
import type { Product, Recipe } from "./types.ts";

const PATH_VARIABLES: Record<string, (platform: Platform) => string> = {
  libdir: ({ os }) => (os === "windows" ? "bin" : "lib"),
  nbits: (platform) => String(isConcrete(platform) ? targetOf(platform).bits : 64),
  arch: ({ arch }) => arch,
  target: triplet,
};
const VARIABLE = /\$\{(\w+)\}|\$([A-Za-z]+)/g;

export function normaliseProduct(product: Short<ProductInput>, field: Field): Product {
  const { type, variable, dontDlopen = false } = product;
  const names = listOf(product.names).map((name, index) => productPath(name, field.at("names", index)));
  if (type !== "file" && names.includes("")) throw field.at("names").error("holds an empty name", "Name the product.");
  return {
    type,
    names,
    variable,
    dirs: listOf(product.dirs).map((folder, index) => productPath(folder, field.at("dirs", index))),
    platforms: normaliseFilter(product.platforms, field),
    dontDlopen,
    dlopenFlags: listOf(product.dlopenFlags),
  };
}

/** The products that a build for `platform` must yield, with the variables in their paths expanded. */
export function productsFor(recipe: Pick<Recipe, "products">, platform: Platform): Product[] {
  const expand = (path: string): string =>
    path.replace(VARIABLE, (whole, braced, bare) => PATH_VARIABLES[braced ?? bare]?.(platform) ?? whole);
  return recipe.products
    .filter(({ platforms }) => filterAllows(platforms, platform))
    .map((product) => ({ ...product, names: product.names.map(expand), dirs: product.dirs.map(expand) }));
}

/** Refuses two products of one variable on one platform, and anything but files for `any`. */
export function checkProducts(products: readonly Product[], platforms: readonly Platform[], field: Field): void {
  for (const platform of platforms) {
    const variables = new Set<string>();
    for (const [index, { type, variable, platforms: filter }] of products.entries()) {
      if (!filterAllows(filter, platform)) continue;
      if (variables.has(variable)) {
        throw field
          .at(index, "variable")
          .error(`repeats ${shown(variable)}`, "Give each product its own variable, or its own platforms.");
      }
      if (type !== "file" && !isConcrete(platform)) {
        throw field
          .at(index, "type")
          .error(`is ${shown(type)}, but the platform any takes only files`, "Use a file product, or real platforms.");
      }
      variables.add(variable);
    }
  }
}

function productPath(path: string, field: Field): string {
  const known = Object.keys(PATH_VARIABLES);
  for (const [, braced, bare] of path.matchAll(VARIABLE)) {
    const name = braced ?? bare ?? "";
    if (!known.includes(name)) throw field.error(`has the unknown variable $${name}`, choiceHint(name, known));
  }
  return innerPath(path);
}
