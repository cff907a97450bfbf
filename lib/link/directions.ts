// The two directions of the link.
import { Downlink } from "./downlink/downlink.ts";
import type { Link } from "./link.ts";
import type { LinkVariant } from "./link_parts.ts";
import type { LinkSetup } from "./setup.ts";
import { Uplink } from "./uplink/uplink.ts";

const DIRECTIONS = { downlink: Downlink, uplink: Uplink };

export function createLink(setup: LinkSetup, variant: LinkVariant = { needs: setup.needs }): Link {
  return new DIRECTIONS[setup.direction](setup, variant);
}
