import { spawnSync } from "node:child_process";
import * as prompts from "@clack/prompts";
import { CrossbakeError, printable } from "@crossbake/core";

/** The wizard's side of the terminal. Without one, each question takes its default. */
export class Questions {
  constructor(readonly interactive: boolean) {}

  async text(message: string, initialValue: string, form: RegExp, help: string): Promise<string> {
    if (!this.interactive) return initialValue;
    return answered(
      await prompts.text({ message, initialValue, validate: (value) => (form.test(value.trim()) ? undefined : help) }),
    ).trim();
  }

  /** The first choice is the default. */
  async choice(message: string, choices: Record<string, string>): Promise<string> {
    const options = Object.entries<string>(choices).map(([value, label]) => ({ value, label }));
    return this.interactive ? answered(await prompts.select({ message, options })) : (options[0]?.value ?? "");
  }

  async several(message: string, choices: readonly string[], initialValues: string[]): Promise<string[]> {
    if (!this.interactive || choices.length === 0) return initialValues;
    const options = choices.map((value) => ({ value, label: printable(value) }));
    return answered(await prompts.multiselect({ message, options, initialValues, required: false }));
  }

  show(title: string, text: string): void {
    if (this.interactive) prompts.note(printable(text.trimEnd()), title);
  }

  edit(file: string): void {
    // The variable may hold options, as `code --wait` does.
    spawnSync("sh", ["-c", `${process.env.VISUAL || process.env.EDITOR || "vi"} "$0"`, file], { stdio: "inherit" });
  }
}

function answered<T>(answer: T | symbol): T {
  if (!prompts.isCancel(answer)) return answer as T;
  throw new CrossbakeError("interrupted", "The wizard was stopped.", {
    hint: "Run the same command again to go on from here.",
  });
}
