/** What a Julia recipe says about its JLL, for one build. */
export interface ManifestJulia {
  /** The releases of Julia. Every `compat` here has Julia's syntax. */
  compat: string;
  lazy: boolean;
  initBlock: string;
  augmentPlatformBlock: string;
  /** The packages that the JLL loads on this platform, by their own names. */
  packages: readonly { name: string; uuid?: string; compat?: string; topLevel?: boolean }[];
}
