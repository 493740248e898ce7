import type { LinkedSymbol } from "@crossbake/binary";

/** A program outside any package that loads plug-ins, and lends them its functions. */
export interface PluginHost {
  name: string;
  fileName: RegExp;
  /** What its plug-ins export for it to call. */
  entry: RegExp;
  /** Names that are the host's alone. */
  api: RegExp;
  /** What a plug-in imports from on Windows. The host has loaded that already. */
  module: RegExp;
}

const PLUGIN_HOSTS: readonly PluginHost[] = [
  {
    name: "Node",
    fileName: /\.node$/,
    entry: /^(napi|node)_register_module_v\d+$/,
    api: /^(napi_|node_api_|node_module_register$|_ZNK?(2v8|4node))/,
    module: /^node\.exe$/i,
  },
  {
    name: "Python",
    fileName: /\.(pyd|(cpython-[\w-]+|abi3)\.so)$/,
    entry: /^Py(InitU?|ModExportU?)_/,
    api: /^_?Py[A-Z_]/,
    module: /^(lib)?python3[\d.]*t?\.dll$/i,
  },
];

export function pluginHostOf(fileName: string, symbols: readonly LinkedSymbol[]): PluginHost | undefined {
  return PLUGIN_HOSTS.find(
    (host) =>
      host.fileName.test(fileName) ||
      symbols.some(({ name, imported, library = "" }) =>
        imported ? host.module.test(library) : host.entry.test(name),
      ),
  );
}

export function isHostApi(name: string): boolean {
  return PLUGIN_HOSTS.some(({ api }) => api.test(name));
}
