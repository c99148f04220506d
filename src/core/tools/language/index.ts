import type { Tool } from "../tool";

export const languageTools: readonly Tool[] = [];
