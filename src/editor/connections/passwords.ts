import type * as vscode from "vscode";
import { type Address, recipientOf } from "../../core/data/databases/address";
import type { Credential } from "../../core/data/databases/connect";

const command = "Porthole: Add Database Connection";
const keyOf = (name: string) => `connection.v1.${name}`;

/** Each password is stored with its recipient, so that an edited setting cannot redirect it. */
export class Passwords {
  constructor(private readonly secrets: vscode.SecretStorage) {}

  readonly credential = async (name: string, address: Address): Promise<Credential> => {
    const stored = await this.secrets.get(keyOf(name));
    const [recipient, password] = JSON.parse(stored ?? "[]") as (string | undefined)[];
    if (stored === undefined || recipient === recipientOf(address))
      return { password, advice: `Give its password with the command ${command}.` };
    return {
      advice: `Its setting has changed since the password was saved, so that was not sent. If the setting is right, give the password again with the command ${command}.`,
    };
  };

  async save(name: string, address: Address, password?: string): Promise<void> {
    if (!password) return this.remove(name);
    await this.secrets.store(keyOf(name), JSON.stringify([recipientOf(address), password]));
  }

  async remove(name: string): Promise<void> {
    await this.secrets.delete(keyOf(name));
  }
}
