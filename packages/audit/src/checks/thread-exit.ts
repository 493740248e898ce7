import { binariesOf, type Check } from "../check.ts";
import { symbolsOf } from "../machine.ts";

export const threadExit: Check = {
  name: "thread-exit",
  severity: "warning",
  finds: 'C++ with `cxxLibrary: "libc++"` for glibc that calls `pthread_exit` or `pthread_cancel`',
  remedy:
    "Leave `cxxLibrary` out, or let threads end by returning. If no C++ frame is on the stack at that point, waive this.",
  *run(subject) {
    if (subject.platform?.tags.libc !== "glibc") return;
    for (const binary of binariesOf(subject, "elf")) {
      if (!binary.image.needed.some(({ name }) => name.startsWith("libcrossbake-c++"))) continue;
      const call = symbolsOf(binary).find(({ name, imported }) => imported && /^pthread_(exit|cancel)$/.test(name));
      if (!call) continue;
      const message = `It calls ${call.name}, for which glibc unwinds with libgcc. That crashes in a frame that uses libc++.`;
      yield { path: binary.path, message };
    }
  },
};
