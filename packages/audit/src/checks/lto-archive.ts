import type { Check } from "../check.ts";

const INTERMEDIATE_CODE = { LLVM: "LLVM bitcode", GCC: "GCC's LTO bytecode" };

export const ltoArchive: Check = {
  name: "lto-archive",
  severity: "error",
  finds: "A static library that `-flto` left without machine code. For an object, a warning",
  remedy: "Build it without -flto, add -ffat-lto-objects where the compiler has that, or do not install it.",
  *run({ tree }) {
    for (const { path, content } of tree.files) {
      // Bitcode under another name, such as .bc, is shipped on purpose.
      const isObject = content.type === "bitcode" && /\.(o|obj)$/.test(path);
      const compiler = isObject ? "LLVM" : content.type === "archive" && content.intermediateCode;
      if (!compiler) continue;
      const code = INTERMEDIATE_CODE[compiler];
      const message = `It holds ${code} in the place of machine code, which only the same compiler can link.`;
      yield { path, message, severity: isObject ? "warning" : undefined };
    }
  },
};
