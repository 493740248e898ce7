import type { Value } from "../values.ts";

/** Variables. A file or a module has a global scope; functions, loops and `let` have local ones. */
export class Scope {
  readonly variables = new Map<string, Value>();
  /** Names that were declared `global` here. */
  readonly globalNames = new Set<string>();

  constructor(
    readonly kind: "library" | "global" | "function" | "block",
    readonly parent?: Scope,
    private readonly expandedIn?: Scope,
  ) {}

  /** Within a macro's expansion, the scope of its call, to which escaped code belongs. */
  get caller(): Scope | undefined {
    return this.expandedIn ?? this.parent?.caller;
  }

  get global(): Scope {
    return this.kind === "global" || !this.parent ? this : this.parent.global;
  }

  get(name: string): Value | undefined {
    const value = this.variables.get(name);
    return value === undefined ? this.parent?.get(name) : value;
  }

  /** As in a Julia file: an enclosing local is reused, and a global is changed only from its own scope or when declared. */
  assign(name: string, value: Value): void {
    (this.#holderOf(name) ?? this).variables.set(name, value);
  }

  #holderOf(name: string): Scope | undefined {
    if (this.kind === "global" || !this.parent) return undefined;
    if (this.globalNames.has(name)) return this.global;
    return this.variables.has(name) ? this : this.parent.#holderOf(name);
  }
}
