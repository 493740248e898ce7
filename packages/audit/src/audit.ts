import { type ConcretePlatform, isConcrete, type Platform, targetOf } from "@crossbake/platform";
import type { Binary, BinaryEdit, Check, Finding, Observation, Subject } from "./check.ts";
import { OTHER_CHECKS, STAGES } from "./checks/index.ts";
import { unmetNames } from "./imports.ts";
import { binariesIn } from "./machine.ts";
import { type EditTools, editBinaries } from "./repair-binaries.ts";
import { repairFile } from "./repair-files.ts";
import type { Tree } from "./tree.ts";
import { Waivers } from "./waivers.ts";

export interface AuditRequest {
  tree: Tree;
  platform: Platform;
  /** Defaults to the platform's. */
  floor?: string;
  /** Without it, any package's licence will do. */
  name?: string;
  isProvided?: Subject["isProvided"];
  products?: Subject["products"];
  waivers?: Waivers;
  /** Without them, nothing is changed. */
  tools?: EditTools;
}

/** Runs every check that reads the package and, given tools, repairs what can be repaired. */
export async function auditPackage(request: AuditRequest): Promise<Finding[]> {
  const { waivers = new Waivers(), tools } = request;
  const findings: Finding[] = [];
  for (const stage of STAGES) {
    const subject = subjectOf(request);
    const repairs: Observation[] = [];
    for (const check of stage) {
      for (const observation of check.run(subject)) {
        const finding = waivers.apply(findingOf(check, observation));
        if (tools && observation.repair && finding.waived === undefined) {
          repairs.push(observation);
          findings.push({ ...finding, severity: "fixed", hint: undefined });
        } else if (observation.severity !== "none") findings.push(finding);
      }
    }
    if (tools && repairs.length > 0) findings.push(...(await repair(subject, repairs, tools)));
  }
  return findings;
}

/** The names that a loader would miss if it bound every symbol. The audit has reported or spared each of them. */
export function openSymbolsOf(request: AuditRequest): ReadonlySet<string> {
  return unmetNames(subjectOf(request));
}

function subjectOf({ tree, name, isProvided, products, ...request }: AuditRequest): Subject {
  const platform: ConcretePlatform | undefined = isConcrete(request.platform) ? request.platform : undefined;
  const floor = request.floor ?? (platform ? targetOf(platform).floor : "");
  return { tree, platform, floor, name, isProvided, products, binaries: binariesIn(tree, platform) };
}

export function findingOf(check: Omit<Check, "run">, { path, message, severity, remedy }: Observation): Finding {
  return {
    check: check.name,
    severity: severity === "none" ? "warning" : (severity ?? check.severity),
    path,
    message,
    hint: remedy ?? check.remedy,
  };
}

async function repair({ tree, binaries }: Subject, repairs: Observation[], tools: EditTools): Promise<Finding[]> {
  const byPath = new Map(binaries.map((binary) => [binary.path, binary]));
  const edits = new Map<Binary, BinaryEdit[]>();
  const changed: string[] = [];
  for (const { path = "", repair } of repairs) {
    const binary = byPath.get(path);
    if (repair?.type === "edit") {
      if (binary) edits.set(binary, [...(edits.get(binary) ?? []), repair]);
    } else if (repair) changed.push(...(await repairFile(tree.folder, path, repair)));
  }
  if (changed.length > 0) tree.refresh(changed);
  const problems = await editBinaries(tree, tools, edits);
  return [...problems].map(([path, message]) => findingOf(OTHER_CHECKS.edit, { path, message }));
}
