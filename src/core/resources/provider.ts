import type { Context } from "../context";
import type { Disposable } from "../events";
import type {
  Completion,
  CompletionQuery,
  Resource,
  ResourceContents,
  ResourceTemplate,
} from "../service";

/** Serves the resources of one URI scheme. */
export interface ResourceProvider {
  readonly scheme: string;
  list(context: Context): Promise<Resource[]>;
  templates(context: Context): ResourceTemplate[];
  read(context: Context, uri: string): Promise<ResourceContents>;
  complete(context: Context, uriTemplate: string, query: CompletionQuery): Promise<Completion>;
  subscribe(context: Context, uri: string, onUpdate: () => void): Promise<Disposable>;
}
