import picomatch from "picomatch";

/** Files and folders that hold secrets by convention, at any depth. */
const secretNames = [
  String.raw`\.env(\.(?!example$)[^/]*)?`,
  String.raw`\.(git|ssh|gnupg|aws|envrc|npmrc|pypirc|netrc|pgpass|my\.cnf|git-credentials|htpasswd)`,
  String.raw`_netrc|credentials\.json|\.docker/config\.json|\.kube/config`,
  String.raw`id_(rsa|dsa|ecdsa|ed25519)(_sk)?`,
];
const secretName = new RegExp(`(^|/)(${secretNames.join("|")})(/|$)`, "i");
const secretExtension = /\.(pem|key|p8|p12|pfx|ppk|jks|keystore|tfstate(\.backup)?)$/i;

/** Decides which paths inside the workspace may be seen. Letter case and accents' forms never matter. */
export class Policy {
  private readonly denied: (path: string) => boolean;

  constructor(deny: readonly string[]) {
    this.denied = pathMatcher(deny);
  }

  /** Why a path, relative to its folder, is off limits; nothing when it is not. */
  refusal(path: string): string | undefined {
    if (secretName.test(path) || secretExtension.test(path)) {
      return "files of this kind hold secrets";
    }
    return this.denied(path) ? "the setting porthole.deny lists it" : undefined;
  }
}

/**
 * Matches as `.gitignore` does: a glob with no slash applies at any depth, and one that names a
 * folder covers all that is in it. A glob also matches its own spelling, so `app/[id]` works.
 */
export function pathMatcher(globs: readonly string[]): (path: string) => boolean {
  const expressions = globs.flatMap((glob) => {
    const trimmed = glob.normalize().replaceAll("\\", "/").replace(/\/+$/, "");
    const rooted = trimmed.includes("/") ? trimmed.replace(/^\.?\//, "") : `**/${trimmed}`;
    const options = { dot: true, nonegate: true, windows: false, flags: "is" };
    const patterns = trimmed === "" || trimmed === "." ? ["**"] : [rooted, `${rooted}/**`];
    const literal = patterns.map((pattern) => pattern.replace(/[()[\]]/g, "\\$&"));
    return [...new Set([...patterns, ...literal])].map((each) => picomatch.makeRe(each, options));
  });
  if (expressions.length === 0) return () => false;
  return (path) => {
    const normal = path.normalize();
    return expressions.some((expression) => expression.test(normal));
  };
}
