import type { Context } from "../context";
import { PortholeError } from "../errors";
import { decodeCursor, encodeCursor } from "../paging";
import type { ResourcePage, ResourceTemplate } from "../service";
import { quote } from "../words";
import type { ResourceProvider } from "./provider";

/** Some clients give up after 64 pages, so a long list gets longer pages. */
const mostPages = 50;
const shortestPage = 250;

/** All resources, as one list, and the provider for each URI. */
export class Resources {
  constructor(private readonly providers: readonly ResourceProvider[]) {}

  async list(context: Context, cursor?: string): Promise<ResourcePage> {
    const listing = `${context.client.id} resources`;
    const { index = 0, key } = decodeCursor(listing, cursor);
    const all = (await Promise.all(this.providers.map((each) => each.list(context)))).flat();
    // Going on after the last URI shown, where it is still listed, survives files that come and go.
    const start = all.findIndex((resource) => resource.uri === key) + 1 || index;
    const end = start + Math.max(shortestPage, Math.ceil(all.length / mostPages));
    const resources = all.slice(start, end);
    if (end >= all.length) return { resources };
    return {
      resources,
      nextCursor: encodeCursor(listing, { index: end, key: resources.at(-1)?.uri }),
    };
  }

  templates(context: Context): ResourceTemplate[] {
    return this.providers.flatMap((provider) => provider.templates(context));
  }

  providerOf(uri: string): ResourceProvider {
    const provider = this.providers.find(({ scheme }) =>
      uri.toLowerCase().startsWith(`${scheme}:/`),
    );
    if (provider) return provider;
    const schemes = this.providers.map(({ scheme }) => `${scheme}://`).join(" or ");
    throw new PortholeError(
      "not_found",
      `There is no resource ${quote(uri)}. Use a URI that starts with ${schemes}.`,
    );
  }
}
