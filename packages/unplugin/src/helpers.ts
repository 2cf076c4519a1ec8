// Compiled code imports effc's helpers. A package of the same workspace may not depend on effc, and then borrows the project's.
import { dirname } from "node:path";
import { findInstalled } from "@effc/project";

export const HELPERS = /^effc\/(runtime|enclosure)\/v\d+$/;

export const lacksEffc = (importer: string): boolean => findInstalled("effc", dirname(importer)) === undefined;
