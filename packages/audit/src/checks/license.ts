import type { Check } from "../check.ts";

export const license: Check = {
  name: "license",
  severity: "error",
  finds: "No licence in `share/licenses/<name>`",
  remedy:
    'Call install_license FILE in the script, or waive this with audit: { allow: [{ check: "license", reason: "…" }] }.',
  *run({ tree, name }) {
    const folder = `share/licenses/${name === undefined ? "" : `${name}/`}`;
    const hasLicense = tree.entries.some(({ path }) => {
      // The licence of a compiler's runtime is not the package's.
      const file = path.startsWith(folder) && !path.startsWith("share/licenses/crossbake-") && tree.resolve(path);
      return file && file.type === "file" && file.size > 0;
    });
    if (!hasLicense) yield { path: folder.slice(0, -1), message: "The package has no licence file here." };
  },
};
