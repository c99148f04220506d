import { tools } from "../../core/tools/catalogue";

/** The serving side names these, because the bridge loads no tool and may be of another version. */
export const reads = tools.filter(({ effect }) => effect === "read").map(({ name }) => name);
