import { type Address, formatUrl, parseUrl, recipientOf } from "../core/data/databases/address";
import type { Credential } from "../core/data/databases/connect";

/** The variable holds a whole URL, so that an edited config file cannot redirect its password. */
export function credentialFromEnvironment(
  name: string,
  address: Address,
  env = process.env,
): Credential {
  const variable = `PORTHOLE_DB_${name.toUpperCase().replaceAll("-", "_")}`;
  const form = formatUrl(address, "PASSWORD");
  const url = env[variable];
  if (!url) return { advice: `Set ${variable} to ${form}.` };
  try {
    const given = parseUrl(url);
    if (recipientOf(given.address) === recipientOf(address))
      return { password: given.password, advice: `Check the password in ${variable}.` };
  } catch {
    return { advice: `${variable} is not a database URL. Set it to ${form}.` };
  }
  return {
    advice: `${variable} names another server, user or TLS mode than the config file, so its password was not sent. If the file is right, set it to ${form}.`,
  };
}
