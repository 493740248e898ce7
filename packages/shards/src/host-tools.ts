import type { Recipe } from "@crossbake/recipe";
import { type GroupRequest, type ShardRequest, shardRequest } from "./catalog.ts";
import type { ShardManager } from "./manager.ts";
import { lockedGroup, pinnedGroup } from "./recipe-lock.ts";

export const HOST_TOOLS_SHARD = "host-tools";

type ToolWishes = Pick<Recipe, "file" | "folder" | "hostTools">;

/** The shard of a recipe's `hostTools`. They are looked up on first use, and pinned in a lock beside the recipe. */
export async function hostToolsRequest(manager: ShardManager, recipe: ToolWishes): Promise<ShardRequest> {
  const { hostTools } = recipe;
  const request: GroupRequest = {
    name: groupNameOf(recipe),
    group: { debian: hostTools, withDependencies: true, beside: ["root"] },
  };
  const locked = await lockedGroup(manager, recipe, request.name, () => manager.pins.lookUp(request));
  return { ...shardRequest("packages"), name: HOST_TOOLS_SHARD, inputs: [{ ...request, locked }] };
}

export async function lacksToolPins(recipe: ToolWishes): Promise<boolean> {
  return recipe.hostTools.length > 0 && !(await pinnedGroup(recipe, groupNameOf(recipe)));
}

function groupNameOf({ hostTools }: ToolWishes): string {
  return `hostTools ${hostTools.join(" ")}`;
}
